/** Makes the error for bad input. The status says which kind it is; callers outside HTTP ignore it. */
export type Refuse = (status: number, message: string) => Error;
