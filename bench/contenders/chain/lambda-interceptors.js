import { withInterceptors } from "lambda-interceptors";

const counting = () => ({
  preHandle({ event }) {
    event.calls++;
    return true;
  },
  postHandle({ event }) {
    event.calls++;
  },
});

export const create = ({ deadline }) =>
  withInterceptors(
    async (event) => event,
    Array.from({ length: 5 }, counting),
    deadline ? {} : { deadlineMarginMs: false },
  );
