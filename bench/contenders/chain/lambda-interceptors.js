import { withInterceptors } from "lambda-interceptors";
import { chainHandler } from "../../chain-handler.js";

const counting = () => ({
  preHandle({ event }) {
    event.calls++;
    return true;
  },
  postHandle({ event }) {
    event.calls++;
  },
});

export const create = ({ deadline, waits }) =>
  withInterceptors(
    chainHandler(waits),
    Array.from({ length: 5 }, counting),
    deadline ? {} : { deadlineMarginMs: false },
  );
