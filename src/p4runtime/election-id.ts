import { create } from "@bufbuild/protobuf";
import { Uint128Schema, type Uint128 } from "./generated/service_pb.js";

export function uint128(value: bigint): Uint128 {
  return create(Uint128Schema, { high: value >> 64n, low: BigInt.asUintN(64, value) });
}

interface WithElectionId {
  readonly electionId?: Uint128 | undefined;
}

export function electionIdOf({ electionId }: WithElectionId): bigint | undefined {
  return electionId && (electionId.high << 64n) | electionId.low;
}
