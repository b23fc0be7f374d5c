import middy from "@middy/core";

const counting = () => ({
  before({ event }) {
    event.calls++;
  },
  after({ event }) {
    event.calls++;
  },
});

export const create = ({ deadline }) =>
  middy(async (event) => event, deadline ? {} : { timeoutEarlyInMillis: 0 }).use(Array.from({ length: 5 }, counting));
