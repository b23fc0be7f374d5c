service: shop

provider:
  name: aws
  runtime: nodejs24.x
  architecture: arm64

plugins:
  - ./scripts/serverless/bundle-plugin.cjs

package:
  individually: true
  excludeDevDependencies: false
  patterns:
    - "!**"

functions:
  purchase:
    handler: .build/functions/purchase/index.handler
    events:
      - httpApi: POST /purchases
