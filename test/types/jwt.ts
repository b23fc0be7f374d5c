import { type Invocation, withInterceptors } from "lambda-interceptors";
import { http, router } from "lambda-interceptors/http";
import { type JwtClaims, jwtAuth } from "lambda-interceptors/http/jwt";
import { parameters } from "lambda-interceptors/parameters";
import { typeOf } from "./expect.js";

type User = { name: string };
declare function find(id: string): Promise<User | undefined>;
const rules = { issuer: "i", audience: "a", algorithms: ["RS256"] };
const issuer = { ...rules, discover: true };

router([http(), jwtAuth({ ...issuer, user: ({ sub }) => find(sub) })]).route("GET /", ({ state }) =>
  typeOf(state.user).is<User>(),
);

router([http()])
  .route("GET /a", [jwtAuth({ ...issuer, optional: true, user: ({ sub }) => find(sub) })], ({ state }) =>
    typeOf(state.user).is<User | undefined>(),
  )
  .route(
    "GET /b",
    [jwtAuth({ ...issuer, audienceClaim: "azp", user: ({ sub, hd }) => hd === "a" && { sub } })],
    ({ state }) => typeOf(state.user).is<{ sub: string }>(),
  )
  .route("GET /c", [jwtAuth({ ...rules, key: async () => ["old", "new"] })], ({ state }) =>
    typeOf(state.user).is<JwtClaims>(),
  );

const key = ({ state }: Invocation<unknown, { secret: string }>) => state.secret;
const secrets = parameters({ secret: () => "s" });
withInterceptors(
  (_event, _context, { state }) => typeOf(state.user).is<JwtClaims>(),
  [http(), secrets, jwtAuth({ ...rules, key })],
);
withInterceptors(
  (_event, _context, { state }) => typeOf(state.user).is<User>(),
  [http(), secrets, jwtAuth({ ...rules, key, user: ({ sub }) => find(sub) })],
);

// @ts-expect-error: nothing provides the secret
withInterceptors(() => {}, [http(), jwtAuth({ ...rules, key })]);
