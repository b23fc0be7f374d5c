const steps = Array.from({ length: 5 }, () => (event) => event.calls++);
const inner = async (event) => event;

export const create =
  ({ deadline }) =>
  async (event, context) => {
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
