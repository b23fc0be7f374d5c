const localHost = /^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\])$|\.localhost$/;

/** Keeps a development token issuer out of every package, and a missing one out of every deployment. */
module.exports = class IssuerPlugin {
  constructor(serverless) {
    const issuer = () => String(serverless.service.provider.environment.TOKEN_ISSUER);
    const refuse = (problem) => {
      throw new serverless.classes.Error(`The token issuer ${problem}. Pass --param tokenIssuer=https://...`);
    };
    const refuseLocal = () => {
      const url = URL.canParse(issuer()) && new URL(issuer());
      if (url.protocol !== "https:" || localHost.test(url.hostname)) refuse(`${issuer()} is not a public https URL`);
    };
    this.hooks = {
      "before:package:initialize": refuseLocal,
      // Before any of deploy's own steps, the first of which calls AWS.
      initialize() {
        if (!/^deploy( function)?$/.test(serverless.processedInput.commands.join(" "))) return;
        refuseLocal();
        if (issuer().endsWith(".invalid")) refuse("is not set");
      },
    };
  }
};
