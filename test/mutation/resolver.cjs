/** The source imports its .ts files as .js. */
module.exports = (path, options) => {
  const inSource = path.startsWith(".") && options.basedir.startsWith(`${options.rootDir}/src`);
  return options.defaultResolver(inSource ? path.replace(/\.js$/, ".ts") : path, options);
};
