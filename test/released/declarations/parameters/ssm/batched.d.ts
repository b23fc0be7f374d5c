import { type SSMClient } from "@aws-sdk/client-ssm";
export type Client = Pick<SSMClient, "send">;
export declare function getParameter(client: Client, name: string): Promise<string | undefined>;
