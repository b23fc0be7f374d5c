export interface Pattern {
    literals: (string | undefined)[];
    tail: "some" | "any" | undefined;
    parameters: [name: string, index: number][];
    rank: string;
}
type NamesIn<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? (Name extends `${infer Greedy}+` ? Greedy : Name) | NamesIn<Rest> : never;
export type ParamsOf<Text extends string> = string extends Text ? Record<string, string | undefined> : {
    [Name in NamesIn<Text>]: string;
};
export declare function parsePattern(owner: string, text: string): Pattern;
export declare function capture({ parameters, literals }: Pattern, segments: readonly string[]): Record<string, string>;
export {};
