// Write and Read: many requests in one call, each with a status of its own.
import { create, toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { EntitySchema, type Entity } from "../generated/entities_pb.js";
import { ErrorSchema, WriteRequest_Atomicity, type WriteRequest } from "../generated/service_pb.js";
import { StatusSchema } from "../generated/status_pb.js";
import { CODE, fail, invalid, StatusError, statusOf, type CodeName } from "../status.js";
import type { Device } from "./device.js";
import { Journal } from "./journal.js";

/** The details travel in base64 in one HTTP/2 header block, and a block above 64 KB never arrives. */
const MAX_DETAILS_BYTES = 44_000;
const MAX_MESSAGE_LENGTH = 500;

const RESPONSE_BYTES = 256 * 1024;
/** Requests that find nothing fill no response, but must not keep the server to themselves. */
const REQUESTS_PER_RESPONSE = 64;

const MAX_BATCH = 200_000;

/** Nothing for a success. It is plain data, as an error holds on to its stack. */
type Outcome = { readonly code: CodeName; readonly message: string } | undefined;

const ABORTED: Outcome = { code: "ABORTED", message: "" };

function outcomeOf(error: unknown): Outcome {
  const { code, message } = statusOf(error);
  return { code, message: shorten(message) };
}

function requireBatchSize({ length }: readonly unknown[]): void {
  if (length > MAX_BATCH) fail("RESOURCE_EXHAUSTED", `a batch may have up to ${MAX_BATCH} parts`);
}

/** From the fullest form of the details to the shortest. */
const DETAIL_FORMS = [
  { host: "type.googleapis.com", messages: Infinity },
  { host: "type.googleapis.com", messages: 3 },
  { host: "", messages: 3 },
];

/** Some requests of a batch failed. */
export class BatchError extends StatusError {
  constructor(
    what: "update" | "request",
    private readonly outcomes: readonly Outcome[],
  ) {
    const failures = outcomes.filter((outcome) => outcome !== undefined);
    const cause = failures.find(({ code }) => code !== "ABORTED");
    const reason = `${what} ${outcomes.indexOf(cause)}: ${cause?.code}: ${cause?.message}`;
    super("UNKNOWN", `${failures.length} of ${outcomes.length} failed; ${reason}`);
  }

  /** A `google.rpc.Status` with one `p4.v1.Error` for each request, unless there are too many. */
  details(): Uint8Array | undefined {
    if (this.outcomes.length > MAX_DETAILS_BYTES) return undefined;
    for (const { host, messages } of DETAIL_FORMS) {
      let told = 0;
      const details = this.outcomes.map((outcome) => {
        const isTold = outcome !== undefined && outcome.code !== "ABORTED" && told++ < messages;
        const message = isTold ? outcome.message : "";
        const error = create(ErrorSchema, { canonicalCode: CODE[outcome?.code ?? "OK"], message });
        return { typeUrl: `${host}/${ErrorSchema.typeName}`, value: toBinary(ErrorSchema, error) };
      });
      const bytes = toBinary(
        StatusSchema,
        create(StatusSchema, { code: CODE.UNKNOWN, message: shorten(this.message), details }),
      );
      if (bytes.length <= MAX_DETAILS_BYTES) return bytes;
    }
    return undefined;
  }
}

export function shorten(message: string): string {
  const short = message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, MAX_MESSAGE_LENGTH)}...` : message;
  // Half of a surrogate pair could not be sent, and the way through UTF-8 replaces it.
  return Buffer.from(short).toString();
}

/** No packet runs during a batch, so rolling back is also atomic for the data plane. */
export function writeBatch(device: Device, { updates, atomicity }: WriteRequest): void {
  if (WriteRequest_Atomicity[atomicity] === undefined) invalid(`there is no atomicity mode ${atomicity}`);
  requireBatchSize(updates);
  const isAllOrNone = atomicity !== WriteRequest_Atomicity.CONTINUE_ON_ERROR;
  const journal = new Journal();
  let outcomes: Outcome[] | undefined;
  device.keepTime();
  for (const [index, update] of updates.entries()) {
    try {
      device.write(update, journal);
      if (!isAllOrNone) journal.commit();
    } catch (error) {
      journal.rollBack();
      outcomes ??= updates.map(() => (isAllOrNone ? ABORTED : undefined));
      outcomes[index] = outcomeOf(error);
      if (isAllOrNone) break;
    }
  }
  journal.commit();
  if (outcomes !== undefined) throw new BatchError("update", outcomes);
}

/** Gives encoded `ReadResponse`s of bounded size, some of them empty, and then throws if any request failed. */
export function* readBatch(device: Device, requests: readonly Entity[]): Generator<Uint8Array> {
  requireBatchSize(requests);
  const outcomes: Outcome[] = [];
  const writer = new BinaryWriter();
  let size = 0;
  for (const request of requests) {
    try {
      for (const entity of device.read(request)) {
        const bytes = toBinary(EntitySchema, entity);
        writer.tag(1, WireType.LengthDelimited).bytes(bytes);
        size += bytes.length;
        if (size < RESPONSE_BYTES) continue;
        size = 0;
        yield writer.finish();
      }
      outcomes.push(undefined);
    } catch (error) {
      outcomes.push(outcomeOf(error));
    }
    if (outcomes.length % REQUESTS_PER_RESPONSE === 0) yield writer.finish();
  }
  yield writer.finish();
  if (outcomes.some((outcome) => outcome !== undefined)) throw new BatchError("request", outcomes);
}
