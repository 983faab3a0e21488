import { definePlugin } from '@lapse/core';
import { report } from './report.js';

export { serveReport } from './server.js';
export { report };

export default definePlugin({ name: '@lapse/report', components: [report] });
