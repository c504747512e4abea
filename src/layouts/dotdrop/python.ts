import * as v from "valibot";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import { expand } from "../../system/home.js";
import { stat } from "../../system/read.js";
import { type Callable, Float, type Value } from "../../templates/options.js";
import { readConfig } from "../../text/encoding.js";
import { lastLine } from "../../text/lines.js";
import { quote } from "./command-line.js";
import type { Loader } from "./file-loader.js";

/**
 * A Python script that makes one call. In its answer, values that JSON cannot tell apart are tagged
 * with their kind.
 */
const CALLER = `
import inspect, json, runpy, sys
def tag(value):
    if value is None or isinstance(value, (str, int)): return value
    if isinstance(value, float): return {"kind": "float", "value": value}
    if hasattr(value, "items"): return {"kind": "dict", "value": [[tag(k), tag(v)] for k, v in value.items()]}
    if not hasattr(value, "__iter__"): return str(value)
    items = [tag(item) for item in value]
    return {"kind": "tuple", "value": items} if isinstance(value, tuple) else items
call = json.load(sys.stdin)
answer, sys.stdout = sys.stdout, sys.stderr
def load(file): return runpy.run_path(file, run_name="dotdrop_functions")
function = load(call["file"])[call["name"]]
if hasattr(function, "jinja_pass_arg"):
    import jinja2
    env = jinja2.Environment("{%@@", "@@%}", "{{@@", "@@}}", "{#@@", "@@#}", trim_blocks=True,
        lstrip_blocks=True, keep_trailing_newline=True, loader=jinja2.FileSystemLoader(call["dotpath"]))
    if function.jinja_pass_arg.name != "environment":
        sys.exit("only @pass_environment is supported")
    for files, table in (call["functions"], env.globals), (call["filters"], env.filters):
        for file in files:
            table.update((name, it) for name, it in load(file).items() if inspect.isfunction(it))
    call["args"].insert(0, env)
json.dump(tag(function(*call["args"], **call["keywords"])), answer)
`;

const DEFINED = /^def[ \t]+(\w+)|^(\w+)[ \t]*=[ \t]*lambda\b/gm;
const IMPORTED = /^from[ \t]+\S+[ \t]+import[ \t]+(\([^)]*\)|.*)/gm;

const AnswerSchema: v.GenericSchema<unknown, Value> = v.lazy(() => {
  const tagged = <T>(
    kind: string,
    value: v.GenericSchema<unknown, T>,
    revive: (value: T) => Value,
  ) =>
    v.pipe(
      v.object({ kind: v.literal(kind), value }),
      v.transform((it) => revive(it.value as T)),
    );
  return v.union([
    v.null(),
    v.boolean(),
    v.number(),
    v.string(),
    v.array(AnswerSchema),
    tagged("float", v.number(), (number) => new Float(number)),
    // To the engine, a frozen array is a tuple.
    tagged("tuple", v.array(AnswerSchema), (items) => Object.freeze(items)),
    tagged("dict", v.array(v.tuple([AnswerSchema, AnswerSchema])), (pairs) => new Map(pairs)),
  ]);
});

/** What a function that takes Jinja's environment finds in it. */
interface PythonSetup {
  readonly dotpath: Path;
  readonly functions: readonly Path[];
  readonly filters: readonly Path[];
}

/**
 * The functions of a `func_file` or `filter_file`. Their names come from its text, so nothing runs
 * until a template calls one.
 */
export function pythonFunctions(
  file: Path,
  { dotpath, functions, filters }: PythonSetup,
  loader: Loader,
): Record<string, Callable> {
  const callable =
    (name: string): Callable =>
    (args, keywords) => {
      const call = {
        file: expand(file),
        dotpath: expand(dotpath),
        functions: functions.map(expand),
        filters: filters.map(expand),
        name,
        args,
        keywords,
      };
      const shell = loader.shellFor(`the Python function ${name}()`);
      // Without -B, Python would leave __pycache__ in the repo.
      const { status, stdout, stderr } = shell.run(
        `${interpreter(loader)} -B -c ${quote(CALLER)}`,
        {
          input: JSON.stringify(call),
        },
      );
      if (status === 0) return v.parse(AnswerSchema, JSON.parse(stdout.toString()));
      throw new DotError(
        "python",
        `${name}() of ${file} failed: ${lastLine(stderr)}`,
        status === 127 ? "install python3" : "correct that function, or install what it imports",
      );
    };
  return Object.fromEntries(
    namesIn(readConfig(file)?.text ?? "").map((name) => [name, callable(name)]),
  );
}

/** A repo that runs dotdrop from a virtual environment has what its functions import there. */
function interpreter({ directory, repo }: Loader): string {
  const own = [directory, repo.path]
    .flatMap((top) => [".venv", "venv", "env"].map((name) => joinPath(top, `${name}/bin/python3`)))
    .find((path) => stat(path)?.isFile());
  return own === undefined ? "python3" : quote(expand(own));
}

function namesIn(code: string): string[] {
  const defined = [...code.matchAll(DEFINED)].flatMap(([, name, lambda]) => name ?? lambda ?? []);
  const imported = [...code.matchAll(IMPORTED)].flatMap(
    ([, names = ""]) => names.replace(/#.*/g, "").match(/\w+(?=\s*(?:[,)]|$))/g) ?? [],
  );
  return [...imported, ...defined];
}
