# A first function, and the example shop. functions/README.md says how to run and deploy them.
service: shop

plugins:
  - lambda-interceptors/serverless
  - ./scripts/serverless/issuer-plugin.cjs
  - serverless-offline

provider:
  name: aws
  runtime: nodejs24.x
  architecture: arm64
  logRetentionInDays: 30
  environment:
    # No token verifies against the default, and `deploy` refuses it.
    TOKEN_ISSUER: ${param:tokenIssuer, 'https://unset.invalid'}
    TOKEN_AUDIENCE: ${param:tokenAudience, 'shop'}
    ORDERS_TABLE: shop-${sls:stage}-orders
    IDEMPOTENCY_TABLE: shop-${sls:stage}-idempotency
    ORDERS_QUEUE: shop-${sls:stage}-orders
    LIMIT_PARAMETER: /shop/${sls:stage}/order-limit-cents

custom:
  serverless-offline:
    host: 127.0.0.1

functions:
  hello:
    handler: functions/hello/index.handler
    role: HelloRole
  purchase:
    handler: functions/purchase/index.handler
    role: PurchaseRole
    events:
      - httpApi: POST /purchases
      - httpApi: OPTIONS /purchases
  api:
    handler: functions/api/index.handler
    role: ApiRole
    events:
      - httpApi: "*"
  fulfil:
    handler: functions/fulfil/index.handler
    role: FulfilRole
    events:
      - sqs:
          arn: !GetAtt OrdersQueue.Arn
          # Without this, Lambda ignores the list of failures and deletes every message.
          functionResponseType: ReportBatchItemFailures
  export:
    handler: functions/export/index.handler
    role: ExportRole
    timeout: 120
    url:
      invokeMode: RESPONSE_STREAM

resources:
  Resources:
    # A public Function URL needs this too. osls writes the same resource, but Serverless 3.40 does not.
    ExportLambdaPermissionFn:
      Type: AWS::Lambda::Permission
      Properties:
        FunctionName: !GetAtt ExportLambdaFunction.Arn
        Action: lambda:InvokeFunction
        Principal: "*"
        InvokedViaFunctionUrl: true
    OrdersTable:
      Type: AWS::DynamoDB::Table
      # Orders outlive the stack.
      DeletionPolicy: Retain
      UpdateReplacePolicy: Retain
      Properties:
        PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true }
        TableName: ${self:provider.environment.ORDERS_TABLE}
        BillingMode: PAY_PER_REQUEST
        AttributeDefinitions:
          - { AttributeName: customerId, AttributeType: S }
          - { AttributeName: orderId, AttributeType: S }
        KeySchema:
          - { AttributeName: customerId, KeyType: HASH }
          - { AttributeName: orderId, KeyType: RANGE }
    IdempotencyTable:
      Type: AWS::DynamoDB::Table
      Properties:
        TableName: ${self:provider.environment.IDEMPOTENCY_TABLE}
        BillingMode: PAY_PER_REQUEST
        AttributeDefinitions:
          - { AttributeName: id, AttributeType: S }
        KeySchema:
          - { AttributeName: id, KeyType: HASH }
        TimeToLiveSpecification: { AttributeName: ttl, Enabled: true }
    OrdersDeadLetterQueue:
      Type: AWS::SQS::Queue
      Properties:
        QueueName: ${self:provider.environment.ORDERS_QUEUE}-dead
        MessageRetentionPeriod: 1209600
    # Subscribe to this topic to hear of alarms.
    AlarmTopic:
      Type: AWS::SNS::Topic
    DeadLetterAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        AlarmDescription: An order could not be fulfilled, and waits in the dead-letter queue.
        Namespace: AWS/SQS
        MetricName: ApproximateNumberOfMessagesVisible
        Dimensions:
          - { Name: QueueName, Value: !GetAtt OrdersDeadLetterQueue.QueueName }
        Statistic: Maximum
        Period: 300
        EvaluationPeriods: 1
        ComparisonOperator: GreaterThanThreshold
        Threshold: 0
        TreatMissingData: notBreaching
        AlarmActions: [!Ref AlarmTopic]
    OrdersQueue:
      Type: AWS::SQS::Queue
      Properties:
        QueueName: ${self:provider.environment.ORDERS_QUEUE}
        # Six times fulfil's timeout, as AWS advises.
        VisibilityTimeout: 36
        RedrivePolicy:
          deadLetterTargetArn: !GetAtt OrdersDeadLetterQueue.Arn
          maxReceiveCount: 5
    OrderLimit:
      Type: AWS::SSM::Parameter
      Properties:
        Name: ${self:provider.environment.LIMIT_PARAMETER}
        Type: String
        Value: "50000"

    PurchaseRole:
      Type: AWS::IAM::Role
      Properties:
        AssumeRolePolicyDocument: &forLambda
          Version: "2012-10-17"
          Statement:
            - Effect: Allow
              Principal: { Service: lambda.amazonaws.com }
              Action: sts:AssumeRole
        Policies:
          - PolicyName: function
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - Effect: Allow
                  Action: [logs:CreateLogStream, logs:PutLogEvents]
                  Resource: !GetAtt PurchaseLogGroup.Arn
                - Effect: Allow
                  Action: [dynamodb:PutItem]
                  Resource: !GetAtt OrdersTable.Arn
                - Effect: Allow
                  Action: [dynamodb:PutItem, dynamodb:GetItem, dynamodb:DeleteItem]
                  Resource: !GetAtt IdempotencyTable.Arn
                - Effect: Allow
                  Action: [sqs:GetQueueUrl, sqs:SendMessage]
                  Resource: !GetAtt OrdersQueue.Arn
                - Effect: Allow
                  Action: [ssm:GetParameters]
                  Resource: !Sub arn:${AWS::Partition}:ssm:${AWS::Region}:${AWS::AccountId}:parameter${OrderLimit}
    HelloRole:
      Type: AWS::IAM::Role
      Properties:
        AssumeRolePolicyDocument: *forLambda
        Policies:
          - PolicyName: function
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - Effect: Allow
                  Action: [logs:CreateLogStream, logs:PutLogEvents]
                  Resource: !GetAtt HelloLogGroup.Arn
    ApiRole:
      Type: AWS::IAM::Role
      Properties:
        AssumeRolePolicyDocument: *forLambda
        Policies:
          - PolicyName: function
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - Effect: Allow
                  Action: [logs:CreateLogStream, logs:PutLogEvents]
                  Resource: !GetAtt ApiLogGroup.Arn
                - Effect: Allow
                  Action: [dynamodb:GetItem, dynamodb:Query, dynamodb:UpdateItem]
                  Resource: !GetAtt OrdersTable.Arn
    FulfilRole:
      Type: AWS::IAM::Role
      Properties:
        AssumeRolePolicyDocument: *forLambda
        Policies:
          - PolicyName: function
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - Effect: Allow
                  Action: [logs:CreateLogStream, logs:PutLogEvents]
                  Resource: !GetAtt FulfilLogGroup.Arn
                - Effect: Allow
                  Action: [dynamodb:UpdateItem]
                  Resource: !GetAtt OrdersTable.Arn
                - Effect: Allow
                  Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:GetQueueAttributes]
                  Resource: !GetAtt OrdersQueue.Arn
    ExportRole:
      Type: AWS::IAM::Role
      Properties:
        AssumeRolePolicyDocument: *forLambda
        Policies:
          - PolicyName: function
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - Effect: Allow
                  Action: [logs:CreateLogStream, logs:PutLogEvents]
                  Resource: !GetAtt ExportLogGroup.Arn
                - Effect: Allow
                  Action: [dynamodb:Query]
                  Resource: !GetAtt OrdersTable.Arn
