import { chainHandler } from "../../chain-handler.js";

const steps = Array.from({ length: 5 }, () => (event) => event.calls++);

export function create({ deadline, waits }) {
  const inner = chainHandler(waits);
  return async (event, context) => {
    const timer = deadline && setTimeout(() => {}, context.getRemainingTimeInMillis() - 200);
    // What it takes to start no step after the deadline, even when blocking code has kept the timer from firing.
    const inTime = (step) => {
      if (deadline && context.getRemainingTimeInMillis() <= 200) throw new Error("Out of time");
      return step(event);
    };
    try {
      for (const step of steps) inTime(step);
      const result = await inTime(inner);
      for (const step of steps) inTime(step);
      return result;
    } finally {
      clearTimeout(timer);
    }
  };
}
