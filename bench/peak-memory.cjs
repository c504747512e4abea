// Preloaded into a process, to learn its peak resident size in kilobytes.
process.on("exit", () => {
  const { maxRSS } = process.resourceUsage();
  require("node:fs").writeFileSync(process.env.BENCH_PEAK_FILE, String(maxRSS));
});
