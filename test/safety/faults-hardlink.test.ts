import { testFaults } from "./fault-scenes.js";

testFaults("hardlink");
