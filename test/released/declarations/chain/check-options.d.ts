export type Rule = readonly [accepts: (value: unknown) => boolean, expected: string];
export declare const aFunction: Rule;
export declare function check(owner: string, name: string, value: unknown, [accepts, expected]: Rule): void;
export declare function checkOptions(owner: string, options: object, rules: Record<string, Rule>): void;
export declare function requireOptions(owner: string, options: object, required: Record<string, Rule>, optional?: Record<string, Rule>): void;
