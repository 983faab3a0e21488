/** Shared with the report and the command. It is no part of the public interface, and may change. */
export { compareSettings } from './checkpoint/compare.js';
export { checkpointToResume, type FoundCheckpoint } from './checkpoint/folder.js';
export { resolvedSettings, sectionsOf } from './checkpoint/settings.js';
export { centralLayer, pick, sizeOf } from './fields/patches.js';
export { readersOf, wholeOf } from './fields/readers.js';
export { quantitiesOf, type Quantity } from './fields/quantities.js';
export { replaceText, safeName } from './files.js';
export { loadHdf5, type Group, type Hdf5 } from './hdf5.js';
export { cellsOf, numberOf, widthOf } from './table.js';
export { attempt, enabled, keepFresh, onSchedule } from './writing.js';
