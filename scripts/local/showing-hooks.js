// For the demo, this stands in for the library's root entry point, and prints each hook as it is called.
import { withInterceptors as wrap } from "../../src/index.js";

export * from "../../src/index.js";

const showing = (interceptor) =>
  new Proxy(interceptor, {
    get(target, hook) {
      const member = target[hook];
      if (typeof member !== "function" || !Object.hasOwn(target, hook)) return member;
      return (...parameters) => {
        console.log(`hook ${hook} ${target.name}`);
        return member.apply(target, parameters);
      };
    },
  });

export const withInterceptors = (handler, interceptors, options) => wrap(handler, interceptors.map(showing), options);
