import { testFaults } from "./scenarios.js";

testFaults("hardlink");
