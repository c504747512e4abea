import { testFaults } from "./scenarios.js";

testFaults("symlink");
