/** The global that the Serverless plugin sets in a bundle. It is global, since this library may be outside that bundle. */
export const unreadReportsKey: unique symbol = /* @__PURE__ */ Symbol.for("lambda-interceptors.unreadReports");

/** Whether a source of this function is known to ignore the list of failed records. */
export const hasUnreadReports = (): boolean => unreadReportsKey in globalThis;
