// The SDK is published for bundlers: its files are modules that do not say so, and some of its
// imports have no extension.
export async function resolve(specifier, context, next) {
  const lacksExtension = specifier.startsWith(".") && !/\.m?js$/.test(specifier);
  const found = await next(lacksExtension ? `${specifier}.js` : specifier, context);
  return found.url.includes("/node_modules/") ? { ...found, format: "module" } : found;
}
