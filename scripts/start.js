// `npm start -- <args>`: runs dot from a checkout, in the directory where npm was called.
import "./ready.js";

process.chdir(process.env.INIT_CWD ?? process.cwd());
process.env.PWD = process.env.INIT_CWD ?? process.cwd();
await import("../bin/dot.js");
