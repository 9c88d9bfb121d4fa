import type { Socket } from "node:net";
import { Refusal } from "../../base/diagnostics.js";
import { Unsupported } from "../target.js";
import {
  binary,
  decodeAnswer,
  encodeCall,
  i32,
  type Answer,
  type Decoded,
  type Encoded,
} from "./thrift-codec.js";

const TABLE_ERRORS = `TABLE_FULL INVALID_HANDLE EXPIRED_HANDLE COUNTERS_DISABLED METERS_DISABLED AGEING_DISABLED
  INVALID_TABLE_NAME INVALID_ACTION_NAME WRONG_TABLE_TYPE INVALID_MBR_HANDLE MBR_STILL_USED MBR_ALREADY_IN_GRP
  MBR_NOT_IN_GRP INVALID_GRP_HANDLE GRP_STILL_USED EMPTY_GRP DUPLICATE_ENTRY BAD_MATCH_KEY INVALID_METER_OPERATION
  DEFAULT_ACTION_IS_CONST DEFAULT_ENTRY_IS_CONST NO_DEFAULT_ENTRY INVALID_ACTION_PROFILE_NAME
  NO_ACTION_PROFILE_SELECTION IMMUTABLE_TABLE_ENTRIES BAD_ACTION_DATA NO_TABLE_KEY`;

/** By how a method's name begins: the names of its error codes, from 1. */
const ERROR_NAMES = Object.entries({
  bm_mt_: TABLE_ERRORS,
  bm_counter_: "INVALID_COUNTER_NAME INVALID_INDEX",
  bm_meter_:
    "INVALID_METER_NAME INVALID_INDEX BAD_RATES_LIST INVALID_INFO_RATE_VALUE INVALID_BURST_SIZE_VALUE",
  bm_register_: "INVALID_REGISTER_NAME INVALID_INDEX",
  bm_parse_vset_: "INVALID_PARSE_VSET_NAME",
  bm_set_: "INVALID_CALCULATION_NAME WRONG_TYPE_CALCULATION INVALID_CONFIG",
  bm_mc_: "TABLE_FULL INVALID_MGID INVALID_MGRP_HANDLE INVALID_L1_HANDLE",
  mirroring_: "SESSION_NOT_FOUND",
});

const UNKNOWN_METHOD = 1;
const CONTEXT = i32(0);

function errorName(method: string, code: number): string {
  const [, names = ""] = ERROR_NAMES.find(([prefix]) => method.startsWith(prefix)) ?? [];
  return names.split(/\s+/)[code - 1] || `error ${code}`;
}

/** What a method returns is field 0 of what is given here. */
function resultOf(method: string, { isReply, body }: Answer): Decoded {
  if (!isReply) {
    if (body.optional(2)?.number === UNKNOWN_METHOD)
      throw new Unsupported(`this simple_switch has no ${method}`);
    throw new Refusal(`simple_switch fails on this: ${body.optional(1)?.text ?? "it gives no reason"}`);
  }
  const refusal = body.optional(1);
  if (refusal === undefined) return body;
  throw new Refusal(`simple_switch refuses this: ${errorName(method, refusal.field(1).number)}`);
}

/** The Thrift services of one simple_switch. A call may be made only when the one before has been answered. */
export class ControlPort {
  private received = Buffer.alloc(0);
  private pending: { resolve(answer: Answer): void; reject(error: unknown): void } | undefined;

  /** If the socket closes, calls stay unanswered: its owner tells why. */
  constructor(private readonly socket: Socket) {
    socket.setNoDelay(true);
    socket.on("data", (chunk: Buffer) => this.receive(chunk));
  }

  /** A method that acts on the table, extern or other object with this name. */
  on(name: string, method: string, ...args: readonly Encoded[]): Promise<Decoded> {
    return this.call("standard", method, CONTEXT, binary(name), ...args);
  }

  multicast(method: string, ...args: readonly Encoded[]): Promise<Decoded> {
    return this.call("simple_pre_lag", method, CONTEXT, ...args);
  }

  async call(service: string, method: string, ...args: readonly Encoded[]): Promise<Decoded> {
    const answer = await new Promise<Answer>((resolve, reject) => {
      this.pending = { resolve, reject };
      this.socket.write(encodeCall(`${service}:${method}`, args));
    });
    return resultOf(method, answer);
  }

  private receive(chunk: Buffer): void {
    this.received = Buffer.concat([this.received, chunk]);
    try {
      const answer = decodeAnswer(this.received);
      if (answer === undefined) return;
      this.received = Buffer.alloc(0);
      this.pending?.resolve(answer);
    } catch (error) {
      this.pending?.reject(error);
    }
  }
}
