import { chainHandler } from "../../chain-handler.js";

const steps = Array.from({ length: 5 }, () => (event) => event.calls++);

export function create({ deadline, waits }) {
  const inner = chainHandler(waits);
  return async (event, context) => {
    const timer = deadline && setTimeout(() => {}, context.getRemainingTimeInMillis() - 200);
    try {
      for (const step of steps) step(event);
      const result = await inner(event);
      for (const step of steps) step(event);
      return result;
    } finally {
      clearTimeout(timer);
    }
  };
}
