import { z } from "zod";

// The page's policy forbids making code from text, and zod's test for that would be reported as a violation.
z.config({ jitless: true });
