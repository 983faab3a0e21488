/** Processes that carry out one task together. Each runs the same code, on its own share. */
export interface Team {
  /** This process's number, from 0. The first one writes the files. */
  readonly rank: number;
  readonly size: number;
  /** Every process gives plain data, and gets that of all, in the order of their ranks. */
  gather<Data>(own: Data): Data[];
  /** Sends and receives at the same time, and returns when both are done. */
  exchange(outgoing: readonly Parcel[], incoming: readonly Parcel[]): void;
  /** Begins an exchange. The values of its parcels must be left alone until it is over. */
  post?(outgoing: readonly Parcel[], incoming: readonly Parcel[]): Transit;
}

/** An exchange that is under way. */
export interface Transit {
  /** Lets it move on, without waiting. */
  readonly poll: () => void;
  readonly wait: () => void;
}

/** Parcels between two processes arrive in the order in which they were sent. */
export interface Parcel {
  /** The process at the other end. */
  readonly rank: number;
  readonly values: Float64Array;
}
