// APB slave. A write has two wait states and a read three, more while the core stores a frame.
`default_nettype none

module canfd_apb (
  input  wire logic clk_i,
  input  wire logic rst_ni,
  input  wire logic psel_i,
  input  wire logic penable_i,
  output logic      pready_o,

  output logic      request_o,
  input  wire logic write_next_i,  // the write takes effect at the end of the next cycle
  input  wire logic read_next_i    // the read data are there after the next cycle
);

  logic reading_q;

  assign request_o = psel_i && penable_i && !pready_o;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      reading_q <= 1'b0;
      pready_o  <= 1'b0;
    end else begin
      reading_q <= read_next_i;
      pready_o  <= write_next_i || reading_q;
    end
  end

`ifdef CANFD_ASSERTIONS
  // verilator coverage_off
  logic f_open_q;    // a transfer has had its setup cycle and has not ended
  logic f_ended_q;
  logic f_served_q;  // the core has begun the access of this transfer

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {f_open_q, f_ended_q, f_served_q} <= '0;
    end else begin
      f_open_q   <= psel_i && !(penable_i && pready_o);
      f_ended_q  <= psel_i && penable_i && pready_o;
      f_served_q <= write_next_i || read_next_i || (f_served_q && !pready_o);
    end
  end

  // verilator lint_off SYNCASYNCNET
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (f_open_q) master_holds_access: assume (psel_i && penable_i);
      if (f_ended_q) master_ends_access: assume (!(psel_i && penable_i));

      if (pready_o) ready_ends_a_served_transfer: assert (psel_i && penable_i && f_served_q);
      if (write_next_i || read_next_i) one_access_per_transfer: assert (f_open_q && !f_served_q);
    end
  end
  // verilator lint_on SYNCASYNCNET
  // verilator coverage_on
`endif

endmodule

`default_nettype wire
