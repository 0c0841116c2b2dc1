import { STATE } from "../../src/abi/layout";

// Every kernel imports this file, so one whose constant data runs into its state fails at its first use.
if (__heap_base > usize(STATE)) unreachable();
