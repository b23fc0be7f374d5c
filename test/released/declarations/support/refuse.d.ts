export type Refuse = (status: number, message: string) => Error;
