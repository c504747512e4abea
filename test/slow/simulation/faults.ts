import { script } from "../../support/hosts.js";
import { filesIn, holdsStoredForm, isFiltered, sourceOf } from "./files.js";

const HOOKS = [".git/hooks/pre-commit", ".git/hooks/pre-push"];
const FILTER_SWITCHES = ["fail-smudge", "fail-clean"];

export const hasFailingFilter = (host) => FILTER_SWITCHES.some((name) => host.outside.exists(name));

export function addHook(world, host, name, body) {
  return world.byHand(host, `gets a ${name} hook: ${body}`, () =>
    host.repo.fill({ [`.git/hooks/${name}`]: script(body) }),
  );
}

export function breakFilter(world, host, direction) {
  return world.byHand(host, `the filter's ${direction} starts to fail`, () =>
    host.outside.write(`fail-${direction}`, ""),
  );
}

export async function loseNetwork(world, host) {
  host.online = false;
  world.log.push(`  ${host.name}: loses the network`);
}

export async function mendFilter(world, host) {
  if (host.hasFilter && !hasFailingFilter(host)) return;
  await world.byHand(host, "gets a working filter", () => {
    for (const name of FILTER_SWITCHES) if (host.outside.exists(name)) host.outside.remove(name);
    if (host.hasFilter) return;
    host.hasFilter = true;
    world.configureGit(host);
    // As `git-crypt unlock` does, check out again what was checked out in its stored form.
    for (const [name, text] of Object.entries(filesIn(host.repo))) {
      if (!isFiltered(name) || !holdsStoredForm(text)) continue;
      const source = sourceOf(host.repo, name);
      host.repo.remove(source);
      world.git(host, "checkout", "--", source);
    }
  });
}

export const hasFault = (host) =>
  !host.online ||
  !host.hasFilter ||
  hasFailingFilter(host) ||
  HOOKS.some((hook) => host.repo.exists(hook));

export async function repair(world, host) {
  if (!hasFault(host)) return;
  host.online = true;
  await world.byHand(host, "has a network, and no failing hook", () => {
    for (const hook of HOOKS) if (host.repo.exists(hook)) host.repo.remove(hook);
  });
  await mendFilter(world, host);
}
