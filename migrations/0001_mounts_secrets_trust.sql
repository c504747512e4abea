CREATE TABLE `mounts` (
	`path` text PRIMARY KEY NOT NULL
);
--> statement-breakpoint
CREATE TABLE `owed_scans` (
	`id` integer PRIMARY KEY NOT NULL
);
--> statement-breakpoint
CREATE TABLE `secret_values` (
	`path` text PRIMARY KEY NOT NULL,
	`data` blob NOT NULL
);
--> statement-breakpoint
CREATE TABLE `untrusted_files` (
	`path` text PRIMARY KEY NOT NULL,
	`repo` text NOT NULL
);
--> statement-breakpoint
INSERT INTO `owed_scans` (`id`) SELECT 1 WHERE EXISTS (SELECT 1 FROM `blobs`);
--> statement-breakpoint
DELETE FROM `memos`;
