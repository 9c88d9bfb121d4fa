// Which controller of each role is the primary.
import { clone, create } from "@bufbuild/protobuf";
import { AnySchema, type Any } from "@bufbuild/protobuf/wkt";
import * as pb from "../generated/service_pb.js";
import { electionIdOf, uint128 } from "../election-id.js";
import { CODE, fail, invalid } from "../status.js";

const MAX_ROLES = 256;
const MAX_ROLE_BYTES = 65_536;

/** A controller's stream, as arbitration sees it. */
export interface Controller {
  advise(update: pb.MasterArbitrationUpdate): void;
}

interface Seat {
  readonly role: Role;
  /** As the controller named its role. */
  readonly named: Pick<pb.Role, "id" | "name"> | undefined;
  electionId: bigint | undefined;
}

interface Role {
  readonly key: string;
  /** The highest election id that there has ever been. Whoever holds it is the primary. */
  highest: bigint | undefined;
  config: Any | undefined;
}

interface Claim {
  readonly deviceId: bigint;
  readonly role: string;
  readonly roleId: bigint;
  readonly electionId?: pb.Uint128 | undefined;
}

/** Roles had numbers before they had names. */
function keyOf(name = "", id = 0n): string {
  return name === "" && id !== 0n ? `#${id}` : `'${name}'`;
}

export class Arbitration<Stream extends Controller> {
  private readonly seats = new Map<Stream, Seat>();
  private readonly roles = new Map<string, Role>();

  constructor(
    private readonly deviceId: bigint,
    private readonly onNewPrimary: () => void,
  ) {
    this.roleFor(keyOf());
  }

  requireDevice(deviceId: bigint): void {
    if (deviceId !== this.deviceId)
      fail("NOT_FOUND", `there is no device ${deviceId}: this is device ${this.deviceId}`);
  }

  /** Refuses a request that does not come from the primary of its role. */
  requirePrimary({ deviceId, role: name, roleId, electionId }: Claim): void {
    this.requireDevice(deviceId);
    const key = keyOf(name, roleId);
    const role = this.roles.get(key) ?? fail("NOT_FOUND", "no controller has taken this role");
    if (this.hasPrimary(role) && electionIdOf({ electionId }) === role.highest) return;
    fail(
      "PERMISSION_DENIED",
      "only the primary may do this: open a stream with the highest election id, and give that id",
    );
  }

  isPrimary(stream: Stream): boolean {
    const seat = this.seats.get(stream);
    return seat?.electionId !== undefined && seat.electionId === seat.role.highest;
  }

  /** One for each role that has one. */
  primaries(): Stream[] {
    return [...this.seats.keys()].filter((stream) => this.isPrimary(stream));
  }

  /** If this throws, the stream must end. */
  update(stream: Stream, update: pb.MasterArbitrationUpdate): void {
    const seat = this.seatFor(stream, update);
    const { role } = seat;
    const electionId = electionIdOf(update);
    const isTaken = this.streamsOf(role).some(
      (other) => other !== stream && this.seats.get(other)?.electionId === electionId,
    );
    if (electionId !== undefined && isTaken) invalid(`another controller has the election id ${electionId}`);
    const wasPrimary = this.isPrimary(stream);
    seat.electionId = electionId;
    this.seats.set(stream, seat);
    const wins = electionId !== undefined && electionId >= (role.highest ?? 0n);
    if (wins) {
      const config = update.role?.config;
      role.highest = electionId;
      role.config = config && clone(AnySchema, config);
      if (!wasPrimary) this.onNewPrimary();
    }
    const others = wins || wasPrimary ? this.streamsOf(role).filter((other) => other !== stream) : [];
    for (const told of [...others, stream]) this.advise(told);
  }

  leave(stream: Stream): void {
    const role = this.seats.get(stream)?.role;
    const wasPrimary = this.isPrimary(stream);
    this.seats.delete(stream);
    if (role === undefined) return;
    const others = this.streamsOf(role);
    if (wasPrimary) others.forEach((other) => this.advise(other));
    if (others.length === 0 && role.highest === undefined && role.key !== keyOf())
      this.roles.delete(role.key);
  }

  private seatFor(stream: Stream, { deviceId, role }: pb.MasterArbitrationUpdate): Seat {
    const key = keyOf(role?.name, role?.id);
    const { typeUrl = "", value = [] } = role?.config ?? {};
    if (key.length + typeUrl.length + value.length > MAX_ROLE_BYTES)
      invalid(`a role may have up to ${MAX_ROLE_BYTES} bytes`);
    const seat = this.seats.get(stream);
    if (seat === undefined) {
      this.requireDevice(deviceId);
      return {
        role: this.roleFor(key),
        named: role && { id: role.id, name: role.name },
        electionId: undefined,
      };
    }
    if (deviceId !== this.deviceId) fail("FAILED_PRECONDITION", "a stream cannot change its device");
    if (key !== seat.role.key) fail("FAILED_PRECONDITION", "a stream cannot change its role");
    return seat;
  }

  private roleFor(key: string): Role {
    const known = this.roles.get(key);
    if (known !== undefined) return known;
    if (this.roles.size >= MAX_ROLES) fail("RESOURCE_EXHAUSTED", `the switch knows up to ${MAX_ROLES} roles`);
    const role = { key, highest: undefined, config: undefined };
    this.roles.set(key, role);
    return role;
  }

  private streamsOf(role: Role): Stream[] {
    return [...this.seats].filter(([, seat]) => seat.role === role).map(([stream]) => stream);
  }

  private hasPrimary(role: Role): boolean {
    return this.streamsOf(role).some((stream) => this.isPrimary(stream));
  }

  private statusFor(stream: Stream, role: Role) {
    if (this.isPrimary(stream)) return { code: CODE.OK, message: "this controller is the primary" };
    if (this.hasPrimary(role))
      return { code: CODE.ALREADY_EXISTS, message: "another controller is the primary" };
    return { code: CODE.NOT_FOUND, message: "there is no primary" };
  }

  private advise(stream: Stream): void {
    // Advice can end a stream that does not read, and so take away its seat.
    const seat = this.seats.get(stream);
    if (seat === undefined) return;
    const { role, named } = seat;
    const { highest, config } = role;
    stream.advise(
      create(pb.MasterArbitrationUpdateSchema, {
        deviceId: this.deviceId,
        role: (named ?? config) && { ...named, config },
        electionId: highest === undefined ? undefined : uint128(highest),
        status: this.statusFor(stream, role),
      }),
    );
  }
}
