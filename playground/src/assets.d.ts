// What the bundler makes of files that are not code.

declare module "*.css";

declare module "*.op" {
  const text: string;
  export default text;
}

declare module "*.wasm" {
  const url: string;
  export default url;
}
