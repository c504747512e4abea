import { testFaults } from "./scenarios.js";

testFaults("copy");
