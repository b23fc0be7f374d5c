const bundleFunction = require("./bundle-function.cjs");

/** Bundles each function afresh before any command that runs or ships it. */
module.exports = class BundlePlugin {
  constructor({ serviceDir, service }, options) {
    async function bundle(names, settings) {
      for (const name of names) {
        await bundleFunction(serviceDir, name, settings);
        service.getFunction(name).package = { patterns: [`.build/functions/${name}/**`] };
      }
    }
    const all = () => bundle(service.getAllFunctions());
    const one = () => bundle([options.function]);
    this.hooks = {
      "before:package:createDeploymentArtifacts": all,
      "before:deploy:function:packageFunction": one,
      "before:invoke:local:invoke": () => bundle([options.function], { showHooks: process.env.SHOW_HOOKS }),
      "before:offline:start": all,
      "before:offline:start:init": all,
    };
  }
};
