import { buildCommand } from "./build-command.js";
import { buildLibrary } from "./build-library.js";

await Promise.all([buildCommand(), buildLibrary()]);
