// What the manual promises. Each check gets one run of a program, and asserts on its diary and its two answers.
import assert from "node:assert/strict";
import { recordIds } from "./deliver.js";
import { answers, batchDoors, isAroundBatch, streamingDoors } from "./programs.js";

const isBatch = ({ program }) => batchDoors.includes(program.door);
const unitsOf = (run) => (isBatch(run) ? ["", ...recordIds] : [""]);

/** The notes of the first delivery that have these members. */
const notes = (run, wanted) =>
  run.notes.filter((note) =>
    Object.entries({ delivery: "first", ...wanted }).every(([name, value]) => note[name] === value),
  );

const has = (run, wanted) => notes(run, wanted).length > 0;

/** Whether an answer reads as a success to the one who gets it, for the whole event or for one record. */
function isSuccess({ program }, { value, error }, unit) {
  if (error) return false;
  if (program.door === "direct") return true;
  if (value instanceof Error) return false;
  if (!batchDoors.includes(program.door)) return !(value?.statusCode >= 400);
  const listed = value?.batchItemFailures?.map(({ itemIdentifier }) => itemIdentifier) ?? [];
  // Lambda resumes a stream from the record that is listed.
  return !listed.some((id) => unit === "" || id === unit || (program.door === "Kinesis" && id < unit));
}

/** The answer of the chain that a part is in. An inner chain that abandoned work has started may have none in time. */
function answerAround(run, { part, unit }) {
  if (part.level === "outer") return run.first;
  return notes(run, { what: "inner answer", isLate: false, unit: isAroundBatch(run.program) ? "" : unit })[0];
}

/** The manual lets a hook refuse, or answer an error, with a success. That is no success of the handler's. */
const isMended = (run, unit) =>
  notes(run, { what: "fault", unit }).some(
    ({ step, does }) => ["preHandle", "resolveError", "beforeSend"].includes(step) && answers.includes(does),
  );

/** Each transaction that has begun, with how far it came before the function returned. */
const transactionsOf = (run) =>
  notes(run, { what: "begin" }).map(({ part, unit }) => {
    const did = (what) => has(run, { what, part, unit, isLate: false });
    const commit = notes(run, { what: "commit", part, unit })[0];
    return {
      part,
      unit,
      commit,
      isOpened: did("begin done"),
      isCommitted: did("commit done"),
      isRolledBack: did("rollback"),
    };
  });

const leaving = (run) => notes(run, { what: "client left", isLate: false })[0];

export const promises = {
  "the function answers before Lambda's timeout"(run) {
    assert.ok(run.first.msLeft > 0);
  },

  "no rejection is unhandled"(run) {
    assert.deepEqual(run.unhandled, []);
  },

  "what has entered is cleaned up exactly once, before the function returns"(run) {
    for (const { part, unit, isLate } of notes(run, { what: "entered" })) {
      const ends = notes(run, { what: "ended", part, unit });
      assert.equal(ends.length, 1);
      assert.ok(isLate || !ends[0].isLate);
    }
  },

  "each metric is written exactly once, before the function returns"(run) {
    for (const { index } of notes(run, { what: "counted", isLate: false })) {
      assert.equal(run.first.metrics.filter((line) => line[`Note${index}`] === 1).length, 1);
    }
  },

  "a transaction is told once how to end"(run) {
    for (const { isOpened, commit, isRolledBack } of transactionsOf(run)) {
      if (isOpened) assert.equal(commit !== undefined, !isRolledBack);
    }
  },

  "a commit is heard of as a success"(run) {
    const all = transactionsOf(run);
    for (const transaction of all.filter(({ isCommitted }) => isCommitted)) {
      const { part, unit } = transaction;
      const answer = answerAround(run, transaction);
      // Two transactions are not atomic together, and a streamed body is made after the commit.
      const hasFailedSibling = all.some(
        (other) => other.unit === unit && other.part.level === part.level && !other.isCommitted,
      );
      const isBodyCut = streamingDoors.includes(run.program.door) && answer?.error?.name === "DeadlineError";
      if (answer && !hasFailedSibling && !isBodyCut && !leaving(run)) assert.ok(isSuccess(run, answer, unit));
    }
  },

  "a success is heard of only after a commit"(run) {
    for (const transaction of transactionsOf(run).filter(({ isCommitted }) => !isCommitted)) {
      const { unit, commit } = transaction;
      const answer = answerAround(run, transaction);
      const isReplay = notes(run, { what: "keyed", unit }).some(
        ({ invocation }) => invocation.stoppedBy === "idempotent",
      );
      if (answer && isSuccess(run, answer, unit) && !leaving(run))
        assert.ok(!commit && (isMended(run, unit) || isReplay));
    }
  },

  "after a commit, being slow is no failure"(run) {
    const faults = notes(run, { what: "fault" });
    const isOnlySlow = faults.every(({ does, step }) => does === "is slow" && step !== "body");
    const hasTime = faults.reduce((sum, { part }) => sum + part.fault?.ms, 0) <= 2850;
    const all = transactionsOf(run);
    if (isBatch(run) || leaving(run) || !isOnlySlow || !hasTime || !all.some(({ isCommitted }) => isCommitted)) return;
    assert.ok(isSuccess(run, run.first, ""));
  },

  "nothing is committed for a client that has left, and its signal fires"(run) {
    const left = leaving(run);
    if (!left) return;
    for (const { commit } of transactionsOf(run)) assert.ok(!commit || commit.index < left.index);
    if (!run.first.value?.statusCode)
      for (const { invocation } of notes(run, { what: "ran" })) assert.ok(invocation.signal.aborted);
  },

  "the closing line agrees with the answer"(run) {
    for (const note of notes(run, { what: "ended" }).filter(({ line }) => line)) {
      const { line, level, unit } = note;
      const answer = answerAround(run, note);
      if (!answer || answer.isBrokenOff || leaving(run)) continue;
      const hasFailed = answer.error !== undefined || (unit !== "" && !isSuccess(run, answer, unit));
      // A batch that fails as a whole takes back the records that had finished.
      if (answer.error && unit !== "" && !(note.part.level === "inner" && !isAroundBatch(run.program))) continue;
      if (hasFailed) assert.ok(["failed", "timed-out"].includes(line.outcome) && level === "error");
      else assert.notEqual(line.outcome, "failed");
      const isRequest = run.program.door !== "direct" && !isBatch(run);
      if (!hasFailed && line.status !== undefined) assert.equal(line.status, isRequest && answer.value.statusCode);
    }
  },

  "an Error is never the answer to a record that is acknowledged"(run) {
    for (const unit of isBatch(run) ? recordIds : []) {
      const last = notes(run, { what: "fault", unit, isLate: false }).findLast(
        ({ does, step }) => answers.includes(does) && step !== "afterCompletion",
      );
      if (last?.does.endsWith("Error")) assert.ok(!isSuccess(run, run.first, unit));
    }
  },

  "a record is acknowledged only if it has run, and in its order"(run) {
    if (!isBatch(run)) return;
    const acknowledged = recordIds.filter((unit) => isSuccess(run, run.first, unit));
    for (const unit of acknowledged) assert.ok(has(run, { what: "ran", unit }) || has(run, { what: "fault", unit }));
    const lane = { "FIFO queue": recordIds.slice(0, 3), Kinesis: recordIds }[run.program.door] ?? [];
    const inLane = acknowledged.filter((unit) => lane.includes(unit));
    assert.deepEqual(inLane, lane.slice(0, inLane.length));
    // After the first record of a lane that is not acknowledged, none has run.
    if (!run.first.error) for (const unit of lane.slice(inLane.length + 1)) assert.ok(!has(run, { what: "ran", unit }));
  },

  "a transaction around a batch makes it one unit"(run) {
    if (!isAroundBatch(run.program) || !transactionsOf(run).some(({ unit }) => unit === "")) return;
    assert.equal(new Set(recordIds.map((unit) => isSuccess(run, run.first, unit))).size, 1);
  },

  "a repeat gets a success without running only if all was committed"(run) {
    for (const { invocation, unit, part } of notes(run, { delivery: "repeat", what: "keyed" })) {
      if (invocation.stoppedBy !== "idempotent" || !isSuccess(run, run.repeat, unit)) continue;
      const around = transactionsOf(run).filter(
        (each) => [unit, ""].includes(each.unit) && (each.part.level === "outer" || part.level === "inner"),
      );
      assert.ok(around.every(({ isCommitted }) => isCommitted));
    }
  },

  "a success does not run again"(run) {
    for (const unit of unitsOf(run)) {
      const isKeyed = has(run, { what: "keyed", unit }) && has(run, { what: "ran", unit });
      const hasOtherFault = notes(run, { what: "fault" }).some(
        ({ does, step }) => does !== "is slow" && step !== "handler",
      );
      if (!isKeyed || hasOtherFault || isMended(run, unit) || leaving(run) || !isSuccess(run, run.first, unit))
        continue;
      // Where there is no request a 500 fails nothing, but it frees the key unless a transaction has committed.
      const isCommitted = transactionsOf(run).some((each) => each.isCommitted);
      if (has(run, { what: "fault", does: "500" }) && !isCommitted) continue;
      assert.ok(!has(run, { delivery: "repeat", what: "ran", unit }));
    }
  },

  "a handler that has thrown, or a commit that has failed, runs again"(run) {
    const [fault, ...others] = notes(run, { what: "fault" });
    if (others.length > 0 || fault?.does !== "throws" || !["handler", "commit"].includes(fault.step) || leaving(run))
      return;
    for (const { unit } of notes(run, { what: "keyed" }).filter(({ unit }) => !isSuccess(run, run.first, unit))) {
      assert.ok(has(run, { delivery: "repeat", what: "ran", unit }));
    }
  },
};
