/** The row of a table whose key lists this word among its spellings. */
export function lookUp<T>(table: Readonly<Record<string, T>>, word: string): T | undefined {
  return Object.entries(table).find(([key]) => spellings(key).includes(word))?.[1];
}

/** The words of a key such as `-c --cfg=`. Its `=` only says that the flag takes a value. */
export function spellings(key: string): string[] {
  return key.replace(/=$/, "").split(" ");
}
