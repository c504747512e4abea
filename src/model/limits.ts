export const MIB = 1024 * 1024;

/** A larger file is neither tracked nor kept, and so never overwritten. */
export const MAX_FILE_SIZE = 100 * MIB;

/** Tracking a directory with more files needs `--force`. */
export const MAX_TRACKED_AT_ONCE = 5000;

/** For a manifest, another tool's config, an ignore file or a package list. */
export const MAX_CONFIG_SIZE = 8 * MIB;

/** How many directories `apply` looks into for a repo that was moved by hand. */
export const MAX_SEARCHED_DIRECTORIES = 20_000;

/** A larger or longer text is not merged, or not shown as a diff, which bounds the memory of both. */
export const MAX_MERGED_SIZE = 32 * MIB;
export const MAX_MERGED_LINES = 2_000_000;
export const MAX_COMPARED_SIZE = 12 * MIB;
export const MAX_COMPARED_LINES = 400_000;

/** How much of a version is searched for what looks like a secret, before the ledger keeps it. */
export const MAX_SEARCHED_SIZE = 4 * MIB;

/** For a config in YAML. */
export const MAX_YAML_SIZE = 2 * MIB;
