import { filesAt, filesIn, isTarget, MANIFEST, markersIn, sourceOf } from "./files.js";
import { settle } from "./settle.js";

/** Each place gives where the new line goes, and how many lines it replaces. */
const PLACES = {
  "at the top": () => [0, 0],
  "at the end": (lines) => [lines.length, 0],
  "over the last line": (lines) => [lines.length - 1, /^line-/.test(lines.at(-1)) ? 1 : 0],
};

/** In a run without conflicts, every file has one host that changes it. */
export function changeable(world, host, names) {
  if (world.faults.includes("conflicts")) return names;
  const ownerOf = (name) => world.hosts[Buffer.from(name).reduce((sum, byte) => sum + byte) % 3];
  return names.filter((name) => ownerOf(name) === host);
}

export async function edit(world, host, wanted = undefined, wantedPlace = undefined) {
  const names = changeable(world, host, Object.keys(filesIn(host)));
  const name = names.includes(wanted) ? wanted : world.random.pick(names);
  if (!name) return false;
  const place = wantedPlace ?? world.random.pick(Object.keys(PLACES));
  const marker = world.newMarker(host.name);
  await world.byHand(host, `writes ${marker} ${place} of ~/${name}`, () => {
    const lines = host.read(name).trimEnd().split("\n");
    world.intent.giveUp(lines.splice(...PLACES[place](lines), marker));
    host.write(name, `${lines.join("\n")}\n`);
    world.intent.writes.push({ host, name, marker });
  });
}

/** Two hosts edit one file, and then both sync. A conflict is settled at once, or left for later. */
export async function editOnTwoHosts(world, host, otherPlace) {
  const other = world.random.pick(world.hosts.filter((each) => each !== host));
  const name = world.random.pick(Object.keys(filesIn(host)));
  await edit(world, host, name, "at the end");
  await edit(world, other, name, otherPlace);
  await world.dot(host, "sync --save");
  await world.dot(other, world.random.pick(["sync", "sync --save"]));
  if (world.random.chance(0.5)) await settle(world, other);
}

/** In a chezmoi repo, saving the new mode renames the source. Returns the file's name. */
export async function changeMode(world, host) {
  const name = world.random.pick(changeable(world, host, Object.keys(filesIn(host))));
  if (!name) return false;
  const mode = world.random.pick([0o600, 0o644, 0o755].filter((it) => it !== host.mode(name)));
  await world.byHand(host, `chmod ${mode.toString(8)} ~/${name}`, () => host.chmod(name, mode));
  await world.dot(host, "save");
  return name;
}

/** One host renames a source while another edits it, and then both sync. */
export async function changeModeBesideEdit(world, host) {
  const other = world.random.pick(world.hosts.filter((each) => each !== host));
  await edit(world, other, await changeMode(world, host));
  await world.dot(host, "sync --save");
  await world.dot(other, "sync --save");
}

export async function editManifest(world, host) {
  const text = filesIn(host.repo)[MANIFEST];
  if (!text || changeable(world, host, [MANIFEST]).length === 0) return false;
  const marker = world.newMarker(host.name);
  await world.byHand(host, `sets the colour in ${MANIFEST} to ${marker}`, () => {
    world.intent.giveUp(markersIn(text));
    host.repo.write(sourceOf(host.repo, MANIFEST), text.replace(markersIn(text)[0], marker));
  });
}

export async function track(world, host) {
  const kind = world.random.pick(world.layout.kinds);
  const marker = world.newMarker(host.name);
  const name = `.${kind}-${world.markers}`;
  await world.byHand(host, `writes ${marker} into the new ~/${name}`, () => {
    host.write(name, `${marker}\n`);
    world.intent.writes.push({ host, name, marker });
  });
  const { exit } = await world.dot(
    host,
    `track ~/${name}${kind === "template" ? " --template" : ""}`,
  );
  if (exit === 0) return;
  await world.byHand(host, `deletes ~/${name}, which dot refused`, () => host.remove(name));
}

/** Mostly one source, and now and then all but one, which sync should ask about. */
export async function deleteSources(world, host) {
  const sources = filesIn(host.repo);
  const all = changeable(world, host, Object.keys(sources).filter(isTarget));
  if (all.length === 0) return false;
  const one = world.random.pick(all);
  const many = all.length > 1 && world.random.chance(0.25);
  const names = many ? all.filter((name) => name !== one) : [one];
  await world.byHand(host, `deletes ${names.join(", ")} from the checkout`, () => {
    const head = filesAt(host.repo, "HEAD");
    for (const name of names) {
      world.intent.deletedFiles.add(name);
      world.intent.giveUp(markersIn(`${sources[name]} ${head[name]}`));
      host.repo.remove(sourceOf(host.repo, name));
    }
  });
}
