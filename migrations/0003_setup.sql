CREATE TABLE `fetched_secrets` (
	`repo` text NOT NULL,
	`name` text NOT NULL,
	`input` text NOT NULL,
	`data` blob NOT NULL,
	PRIMARY KEY(`repo`, `name`, `input`)
);
--> statement-breakpoint
CREATE TABLE `step_runs` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`repo` text NOT NULL,
	`name` text NOT NULL,
	`digest` text NOT NULL,
	`at` integer NOT NULL,
	`outcome` text NOT NULL,
	`duration` integer,
	`exit` integer
);
--> statement-breakpoint
ALTER TABLE `host_states` ADD `setup` text;