service: guarded

plugins:
  - serverless-offline

provider:
  name: aws
  runtime: nodejs24.x
  httpApi:
    authorizers:
      policy: { type: request, functionName: policy, identitySource: [$request.header.Authorization] }
      simple:
        {
          type: request,
          functionName: simple,
          identitySource: [$request.header.Authorization],
          enableSimpleResponses: true,
        }

custom:
  serverless-offline:
    host: 127.0.0.1

functions:
  policy:
    handler: functions.policy
  simple:
    handler: functions.simple
  backend:
    handler: functions.backend
    events:
      - http: { method: GET, path: rest-token, authorizer: { name: policy, resultTtlInSeconds: 0 } }
      - http: { method: GET, path: rest-request, authorizer: { name: policy, type: request, resultTtlInSeconds: 0 } }
      - http: GET /rest-open
      - httpApi: { method: GET, path: /http-policy, authorizer: { name: policy } }
      - httpApi: { method: GET, path: /http-simple, authorizer: { name: simple } }
      - httpApi: GET /http-open
