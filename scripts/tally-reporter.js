/** Ends a test run with the names of skipped tests, and one plain line of totals. */
export default class TallyReporter {
  onTestRunEnd(modules, errors) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map((state) =>
      tests.filter((test) => test.result().state === state),
    );
    const broken = errors.length + modules.filter((module) => module.errors().length > 0).length;
    if (!process.argv.includes('-t'))
      for (const test of skipped) console.log(`skipped: ${test.fullName}`);
    const rest = skipped.length > 0 ? `, ${skipped.length} skipped` : '';
    console.log(`${passed.length} passed, ${failed.length + broken} failed${rest}`);
  }
}
