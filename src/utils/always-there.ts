/**
 * Members that the library always has, and that a test's stand-in may leave out. They stay optional, but do not read as
 * `undefined`: a mapped type adds that only to a member with no `void` in it. The compile-time tests pin this.
 */
export type AlwaysThere<Members> = {
  // biome-ignore lint/suspicious/noConfusingVoidType: see above
  [Name in keyof Members]: NonNullable<Members[Name]> | (NonNullable<Members[Name]> & void);
};
