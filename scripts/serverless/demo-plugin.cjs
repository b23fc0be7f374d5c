const { join } = require("node:path");

const showingHooks = {
  name: "showing-hooks",
  setup(build) {
    build.onResolve({ filter: /^lambda-interceptors$/ }, () => ({
      path: join(__dirname, "../local/showing-hooks.js"),
    }));
  },
};

/** For the demo, which sets SHOW_HOOKS: has `invoke local` print each hook as it is called. */
module.exports = class DemoPlugin {
  constructor({ service, processedInput }) {
    this.hooks = {
      initialize() {
        if (!process.env.SHOW_HOOKS || processedInput.commands.join(" ") !== "invoke local") return;
        service.custom.interceptors = { esbuild: { plugins: [showingHooks] } };
      },
    };
  }
};
