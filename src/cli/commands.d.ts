/** Made by the build from the files in `commands/`. */
declare module "dot:commands" {
  const commands: Readonly<
    Record<string, () => Promise<{ default: import("./command.js").Definition }>>
  >;
  export default commands;
}
