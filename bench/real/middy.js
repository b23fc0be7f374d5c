import { Logger } from "@aws-lambda-powertools/logger";
import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import middy from "@middy/core";
import cors from "@middy/http-cors";
import errorHandler from "@middy/http-error-handler";
import jsonBodyParser from "@middy/http-json-body-parser";
import { createError } from "@middy/util";
import * as v from "valibot";
import { NewOrder, origins, priced } from "./order.js";

const logger = new Logger();

const logInWith =
  (verify) =>
  async ({ event }) => {
    const token = event.headers.authorization?.replace(/^Bearer /, "");
    event.user = await verify(token).catch(() => Promise.reject(createError(401)));
  };

function checkBody({ event }) {
  const { success, output } = v.safeParse(NewOrder, event.body);
  if (!success) throw createError(422);
  event.body = output;
}

/** Function A with a way to verify tokens, whatever more is done to an order, and whatever more runs before that. */
export const makeHandler = (verify, finish, ...more) =>
  middy()
    .use([injectLambdaContext(logger), cors({ origins }), errorHandler({ logger: false })])
    .use([{ before: logInWith(verify) }, jsonBodyParser(), { before: checkBody }, ...more])
    .handler(async ({ body, user }) => {
      const order = await finish(priced(body, user.sub));
      logger.info("Invocation handled");
      return { statusCode: 200, headers: { "Content-Type": "application/json" }, body: JSON.stringify(order) };
    });
