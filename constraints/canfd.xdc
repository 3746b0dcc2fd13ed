# Timing constraints for every instance of canfd, for Vivado. They have not been run in Vivado.
#
#   read_xdc -ref canfd constraints/canfd.xdc
#   set_property PROCESSING_ORDER LATE [get_files canfd.xdc]
#
# Your own constraints create the clocks. Do not put set_clock_groups or set_false_path between the
# host clock and the CAN clocks: either would override the limits below. can_clk and can_clk_x2 come
# from one MMCM or PLL, and the paths between them are timed like any other.

# Found at flip-flops, so that the file serves both host interfaces.
set host_clock [get_clocks -of_objects [get_pins {u_core/u_exchange/cdc_request_src_q_reg/C}]]
set can_clock [get_clocks -of_objects [get_pins {u_core/u_exchange/cdc_reply_src_q_reg/C}]]
set x2_clock [get_clocks -of_objects [get_pins {u_core/u_transfer/u_pins/cdc_pin_dst_q_reg[0]/C}]]
set host_period [get_property -min PERIOD $host_clock]
set can_period [get_property -min PERIOD $can_clock]

# The token of the exchange, into the first of two flip-flops on each side.
set_max_delay -datapath_only $can_period \
  -from [get_cells {u_core/u_exchange/cdc_request_src_q_reg}] \
  -to [get_cells {u_core/u_exchange/cdc_request_dst_q_reg[0]}]
set_max_delay -datapath_only $host_period \
  -from [get_cells {u_core/u_exchange/cdc_reply_src_q_reg}] \
  -to [get_cells {u_core/u_exchange/cdc_reply_dst_q_reg[0]}]

# The messages leave with the token, and are taken at least two periods later.
set_max_delay -datapath_only $can_period \
  -from [get_cells {u_core/u_exchange/cdc_command_*_src_q_reg*}] \
  -to [get_cells {u_core/u_exchange/cdc_command_*_dst_q_reg*}]
set_max_delay -datapath_only $host_period \
  -from [get_cells {u_core/u_exchange/cdc_status_*_src_q_reg*}] \
  -to [get_cells {u_core/u_exchange/cdc_status_*_dst_q_reg*}]

# The settings change only in reset, which ends more than a period after the last change.
set_max_delay -datapath_only $can_period \
  -from [get_cells {u_core/u_control_regs/cdc_static_*_q_reg*}] \
  -to $can_clock
set_max_delay -datapath_only $can_period \
  -from [get_cells {u_core/u_control_regs/cdc_static_msr_q_reg*}] \
  -to $x2_clock

# Clearing CEN must reach the transfer layer before the host can change a setting or set CEN again.
set_max_delay -datapath_only $host_period \
  -from [get_cells {u_core/u_control_regs/cdc_run_q_reg}] \
  -to [get_pins {u_core/u_can_reset/cdc_reset_q_reg*/CLR}]

# The dual-clock RAMs. A block RAM has no path between its ports and holds the read register itself,
# so these match only if a RAM ends up in LUTs.
set_max_delay -quiet -datapath_only $can_period \
  -from [get_cells -quiet {u_core/u_tx_ram/words_reg*}] \
  -to [get_cells -quiet {u_core/u_tx_ram/read_data_o_reg*}]
set_max_delay -quiet -datapath_only $host_period \
  -from [get_cells -quiet {u_core/u_stage_ram/words_reg*}] \
  -to [get_cells -quiet {u_core/u_stage_ram/read_data_o_reg*}]

# The reset pin and the PHY pins have no clock. The PHY's delay is part of the loop delay.
set_false_path -to [get_pins {u_host_reset/cdc_reset_q_reg*/CLR}]
set_false_path -to [get_pins {u_core/u_transfer/u_pins/cdc_pin_dst_q_reg[0]/D}]
set_false_path -from [get_cells {u_core/u_transfer/u_pins/phy_tx_q_reg}]
