CREATE TABLE `blobs` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`hash` text NOT NULL,
	`size` integer NOT NULL,
	`encoding` text NOT NULL,
	`data` blob NOT NULL
);
--> statement-breakpoint
CREATE INDEX `blobs_by_hash` ON `blobs` (`hash`);--> statement-breakpoint
CREATE TABLE `changes` (
	`operation` integer NOT NULL,
	`position` integer NOT NULL,
	`path` text NOT NULL,
	`action` text,
	`body` text NOT NULL,
	PRIMARY KEY(`operation`, `position`)
);
--> statement-breakpoint
CREATE TABLE `directories` (
	`path` text PRIMARY KEY NOT NULL,
	`made` integer NOT NULL,
	`mode` integer
);
--> statement-breakpoint
CREATE TABLE `entries` (
	`path` text PRIMARY KEY NOT NULL,
	`kind` text NOT NULL,
	`hash` text NOT NULL,
	`size` integer NOT NULL,
	`mode` integer,
	`repo` text NOT NULL,
	`source` text,
	`method` text NOT NULL,
	`secret` integer NOT NULL,
	`strayed` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `memos` (
	`name` text PRIMARY KEY NOT NULL,
	`input` text NOT NULL,
	`output` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `operation_log` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`at` integer NOT NULL,
	`command` text NOT NULL,
	`typed` text NOT NULL,
	`status` text NOT NULL,
	`atomic` integer NOT NULL,
	`undoes` integer,
	`undone` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `operations_by_status` ON `operation_log` (`status`);--> statement-breakpoint
CREATE TABLE `pending_actions` (
	`path` text NOT NULL,
	`name` text NOT NULL,
	PRIMARY KEY(`path`, `name`)
);
--> statement-breakpoint
CREATE TABLE `repos` (
	`name` text PRIMARY KEY NOT NULL,
	`path` text NOT NULL,
	`target` text NOT NULL,
	`layout` text NOT NULL,
	`method` text,
	`config` text,
	`packages` text,
	`profile` text,
	`trusted` integer NOT NULL,
	`position` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `settings` (
	`key` text PRIMARY KEY NOT NULL,
	`value` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `stamps` (
	`directory` text PRIMARY KEY NOT NULL,
	`names` text NOT NULL,
	`hashes` text NOT NULL,
	`figures` blob NOT NULL
);
--> statement-breakpoint
CREATE TABLE `versions` (
	`path` text NOT NULL,
	`version` integer NOT NULL,
	`at` integer NOT NULL,
	`event` text NOT NULL,
	`kind` text,
	`hash` text,
	`size` integer,
	`mode` integer,
	`blob` integer,
	`secret` integer NOT NULL,
	`operation` integer,
	PRIMARY KEY(`path`, `version`)
);
--> statement-breakpoint
CREATE TABLE `host_entries` (
	`state_id` integer NOT NULL,
	`path` text NOT NULL,
	`reported` text NOT NULL,
	`state` text NOT NULL,
	`source` text,
	`kind` text,
	`method` text,
	`hash` text,
	`size` integer,
	`mode` integer,
	PRIMARY KEY(`state_id`, `path`)
);
--> statement-breakpoint
CREATE INDEX `host_entries_drifted` ON `host_entries` (`state_id`) WHERE state <> 'ok';--> statement-breakpoint
CREATE TABLE `host_events` (
	`state_id` integer NOT NULL,
	`path` text NOT NULL,
	`at` integer NOT NULL,
	`event` text NOT NULL,
	`hash` text,
	`size` integer,
	`mode` integer
);
--> statement-breakpoint
CREATE INDEX `host_events_by_path` ON `host_events` (`state_id`,`path`);--> statement-breakpoint
CREATE TABLE `host_states` (
	`id` integer PRIMARY KEY NOT NULL,
	`host` text NOT NULL,
	`repo` text NOT NULL,
	`sequence` integer NOT NULL,
	`at` integer NOT NULL,
	`commit_id` text,
	`object` text,
	`reckoned_at` text,
	`entries` integer NOT NULL,
	`orphans` integer NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `host_states_by_host` ON `host_states` (`host`,`repo`);--> statement-breakpoint
CREATE TABLE `other_hosts` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`alias` text,
	`os` text NOT NULL,
	`profile` text NOT NULL,
	`sequence` integer NOT NULL,
	`last_seen` integer NOT NULL,
	`forgotten` integer DEFAULT false NOT NULL
);
--> statement-breakpoint
CREATE TABLE `publications` (
	`repo` text PRIMARY KEY NOT NULL,
	`sequence` integer NOT NULL,
	`at` integer NOT NULL,
	`digest` text NOT NULL,
	`object` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `package_snapshots` (
	`host` text NOT NULL,
	`manager` text NOT NULL,
	`first_at` integer NOT NULL,
	`at` integer NOT NULL,
	`repo` text NOT NULL,
	PRIMARY KEY(`host`, `manager`)
);
--> statement-breakpoint
CREATE TABLE `package_spans` (
	`id` integer PRIMARY KEY NOT NULL,
	`host` text NOT NULL,
	`manager` text NOT NULL,
	`name` text NOT NULL,
	`version` text,
	`since` integer NOT NULL,
	`until` integer
);
--> statement-breakpoint
CREATE INDEX `package_spans_by_manager` ON `package_spans` (`host`,`manager`,`until`);