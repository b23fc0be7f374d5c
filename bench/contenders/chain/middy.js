import middy from "@middy/core";
import { chainHandler } from "../../chain-handler.js";

const counting = () => ({
  before({ event }) {
    event.calls++;
  },
  after({ event }) {
    event.calls++;
  },
});

export const create = ({ deadline, waits }) =>
  middy(chainHandler(waits), deadline ? {} : { timeoutEarlyInMillis: 0 }).use(Array.from({ length: 5 }, counting));
