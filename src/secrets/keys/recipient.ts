// A recipient is a public key as the manifest lists it: `age1…`, or `ssh-… AAAA… comment`.

export function isSshRecipient(recipient: string): boolean {
  return recipient.startsWith("ssh-");
}

/** The key alone. Two recipients that differ only in their comments are the same. */
export function withoutComment(recipient: string): string {
  return recipient.split(" ", isSshRecipient(recipient) ? 2 : 1).join(" ");
}

export function commentOf(recipient: string): string {
  return recipient.slice(withoutComment(recipient).length).trim();
}

export function includesKey(recipients: readonly string[], recipient: string): boolean {
  return recipients.map(withoutComment).includes(withoutComment(recipient));
}

/** A recipient's start, which is long enough to tell it from others, and its comment. */
export function abbreviate(recipient: string): string {
  const key = withoutComment(recipient);
  const start = key.length > 62 ? `${key.slice(0, 56)}…` : key;
  return `${start} ${commentOf(recipient)}`.trimEnd();
}
