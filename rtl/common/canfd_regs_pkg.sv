// Generated from model/canfd/registers.ts by `make generate`. Do not edit.

// The whole map is here, whether or not a module needs a given constant. The W of a register
// counts its bits up to the top of its highest field.
// verilator lint_off UNUSEDPARAM
package canfd_regs_pkg;

  // SRR: Software reset and enable
  localparam logic [14:0] SrrAddr = 15'h0000;
  localparam logic [31:0] SrrMask = 32'h00000003;
  localparam logic [31:0] SrrReset = 32'h00000000;
  localparam integer SrrW = 2;
  localparam integer SrrCenBit = 1;
  localparam integer SrrSrstBit = 0;

  // MSR: Mode select
  localparam logic [14:0] MsrAddr = 15'h0004;
  localparam logic [31:0] MsrMask = 32'h0000FFFF;
  localparam logic [31:0] MsrReset = 32'h00000000;
  localparam integer MsrW = 16;
  localparam integer MsrItoLsb = 8;
  localparam integer MsrItoW = 8;
  localparam integer MsrAbrBit = 7;
  localparam integer MsrSbrBit = 6;
  localparam integer MsrDpeeBit = 5;
  localparam integer MsrDarBit = 4;
  localparam integer MsrBrsdBit = 3;
  localparam integer MsrSnoopBit = 2;
  localparam integer MsrLbackBit = 1;
  localparam integer MsrSleepBit = 0;

  // BRPR: Nominal prescaler
  localparam logic [14:0] BrprAddr = 15'h0008;
  localparam logic [31:0] BrprMask = 32'h000000FF;
  localparam logic [31:0] BrprReset = 32'h00000000;
  localparam integer BrprW = 8;
  localparam integer BrprBrpLsb = 0;
  localparam integer BrprBrpW = 8;

  // BTR: Nominal bit timing
  localparam logic [14:0] BtrAddr = 15'h000C;
  localparam logic [31:0] BtrMask = 32'h007F7FFF;
  localparam logic [31:0] BtrReset = 32'h00000000;
  localparam integer BtrW = 23;
  localparam integer BtrSjwLsb = 16;
  localparam integer BtrSjwW = 7;
  localparam integer BtrTs2Lsb = 8;
  localparam integer BtrTs2W = 7;
  localparam integer BtrTs1Lsb = 0;
  localparam integer BtrTs1W = 8;

  // ECR: Error counters
  localparam logic [14:0] EcrAddr = 15'h0010;
  localparam logic [31:0] EcrMask = 32'h0000FFFF;
  localparam logic [31:0] EcrReset = 32'h00000000;
  localparam integer EcrW = 16;
  localparam integer EcrRecLsb = 8;
  localparam integer EcrRecW = 8;
  localparam integer EcrTecLsb = 0;
  localparam integer EcrTecW = 8;

  // ESR: Error status
  localparam logic [14:0] EsrAddr = 15'h0014;
  localparam logic [31:0] EsrMask = 32'h00000F1F;
  localparam logic [31:0] EsrReset = 32'h00000000;
  localparam integer EsrW = 12;
  localparam integer EsrFBerrBit = 11;
  localparam integer EsrFSterBit = 10;
  localparam integer EsrFFmerBit = 9;
  localparam integer EsrFCrcerBit = 8;
  localparam integer EsrAckerBit = 4;
  localparam integer EsrBerrBit = 3;
  localparam integer EsrSterBit = 2;
  localparam integer EsrFmerBit = 1;
  localparam integer EsrCrcerBit = 0;

  // SR: Status
  localparam logic [14:0] SrAddr = 15'h0018;
  localparam logic [31:0] SrMask = 32'h007F17FF;
  localparam logic [31:0] SrReset = 32'h00000001;
  localparam integer SrW = 23;
  localparam integer SrTdcvLsb = 16;
  localparam integer SrTdcvW = 7;
  localparam integer SrSnoopBit = 12;
  localparam integer SrBsfrConfigBit = 10;
  localparam integer SrPeeConfigBit = 9;
  localparam integer SrEstatLsb = 7;
  localparam integer SrEstatW = 2;
  localparam integer SrErrwrnBit = 6;
  localparam integer SrBbsyBit = 5;
  localparam integer SrBidleBit = 4;
  localparam integer SrNormalBit = 3;
  localparam integer SrSleepBit = 2;
  localparam integer SrLbackBit = 1;
  localparam integer SrConfigBit = 0;

  // ISR: Interrupt status
  localparam logic [14:0] IsrAddr = 15'h001C;
  localparam logic [31:0] IsrMask = 32'hFFFFFF7F;
  localparam logic [31:0] IsrReset = 32'h00000000;
  localparam integer IsrW = 32;
  localparam integer IsrTxewmfllBit = 31;
  localparam integer IsrTxeoflwBit = 30;
  localparam integer IsrRxmnfBit = 17;
  localparam integer IsrRxfwmfll1Bit = 16;
  localparam integer IsrRxboflwBit = 16;
  localparam integer IsrRxfoflw1Bit = 15;
  localparam integer IsrRxbflBit = 15;
  localparam integer IsrTxcrsBit = 14;
  localparam integer IsrTxrrsBit = 13;
  localparam integer IsrRxfwmfllBit = 12;
  localparam integer IsrWkupBit = 11;
  localparam integer IsrSlpBit = 10;
  localparam integer IsrBsoffBit = 9;
  localparam integer IsrErrorBit = 8;
  localparam integer IsrRxfoflwBit = 6;
  localparam integer IsrTscntOflwBit = 5;
  localparam integer IsrRxokBit = 4;
  localparam integer IsrBsfrdBit = 3;
  localparam integer IsrPeeBit = 2;
  localparam integer IsrTxokBit = 1;
  localparam integer IsrArblstBit = 0;
  localparam integer IsrRxboflwBiLsb = 24;
  localparam integer IsrRxboflwBiW = 6;
  localparam integer IsrRxlrmBiLsb = 18;
  localparam integer IsrRxlrmBiW = 6;

  // IER: Interrupt enable
  localparam logic [14:0] IerAddr = 15'h0020;
  localparam logic [31:0] IerMask = 32'hC003FF7F;
  localparam logic [31:0] IerReset = 32'h00000000;
  localparam integer IerW = 32;
  localparam integer IerEtxewmfllBit = 31;
  localparam integer IerEtxeoflwBit = 30;
  localparam integer IerErxmnfBit = 17;
  localparam integer IerErxfwmfll1Bit = 16;
  localparam integer IerErxboflwBit = 16;
  localparam integer IerErxfoflw1Bit = 15;
  localparam integer IerErxbflBit = 15;
  localparam integer IerEtxcrsBit = 14;
  localparam integer IerEtxrrsBit = 13;
  localparam integer IerErxfwmfllBit = 12;
  localparam integer IerEwkupBit = 11;
  localparam integer IerEslpBit = 10;
  localparam integer IerEbsoffBit = 9;
  localparam integer IerEerrorBit = 8;
  localparam integer IerErxfoflwBit = 6;
  localparam integer IerEtscntOflwBit = 5;
  localparam integer IerErxokBit = 4;
  localparam integer IerEbsfrdBit = 3;
  localparam integer IerEpeeBit = 2;
  localparam integer IerEtxokBit = 1;
  localparam integer IerEarblostBit = 0;

  // ICR: Interrupt clear
  localparam logic [14:0] IcrAddr = 15'h0024;
  localparam logic [31:0] IcrMask = 32'hC003FF7F;
  localparam logic [31:0] IcrReset = 32'h00000000;
  localparam integer IcrW = 32;
  localparam integer IcrCtxewmfllBit = 31;
  localparam integer IcrCtxeoflwBit = 30;
  localparam integer IcrCrxmnfBit = 17;
  localparam integer IcrCrxfwmfll1Bit = 16;
  localparam integer IcrCrxboflwBit = 16;
  localparam integer IcrCrxfoflw1Bit = 15;
  localparam integer IcrCrxbflBit = 15;
  localparam integer IcrCtxcrsBit = 14;
  localparam integer IcrCtxrrsBit = 13;
  localparam integer IcrCrxfwmfllBit = 12;
  localparam integer IcrCwkupBit = 11;
  localparam integer IcrCslpBit = 10;
  localparam integer IcrCbsoffBit = 9;
  localparam integer IcrCerrorBit = 8;
  localparam integer IcrCrxfoflwBit = 6;
  localparam integer IcrCtscntOflwBit = 5;
  localparam integer IcrCrxokBit = 4;
  localparam integer IcrCbsfrdBit = 3;
  localparam integer IcrCpeeBit = 2;
  localparam integer IcrCtxokBit = 1;
  localparam integer IcrCarblostBit = 0;

  // TSR: Timestamp
  localparam logic [14:0] TsrAddr = 15'h0028;
  localparam logic [31:0] TsrMask = 32'hFFFF0001;
  localparam logic [31:0] TsrReset = 32'h00000000;
  localparam integer TsrW = 32;
  localparam integer TsrTimestampCntLsb = 16;
  localparam integer TsrTimestampCntW = 16;
  localparam integer TsrCtsBit = 0;

  // DP_BRPR: Data phase prescaler and delay compensation
  localparam logic [14:0] DpBrprAddr = 15'h0088;
  localparam logic [31:0] DpBrprMask = 32'h00013FFF;
  localparam logic [31:0] DpBrprReset = 32'h00000000;
  localparam integer DpBrprW = 17;
  localparam integer DpBrprTdcBit = 16;
  localparam integer DpBrprTdcoffLsb = 8;
  localparam integer DpBrprTdcoffW = 6;
  localparam integer DpBrprDpBrpLsb = 0;
  localparam integer DpBrprDpBrpW = 8;

  // DP_BTR: Data phase bit timing
  localparam logic [14:0] DpBtrAddr = 15'h008C;
  localparam logic [31:0] DpBtrMask = 32'h000F0F1F;
  localparam logic [31:0] DpBtrReset = 32'h00000000;
  localparam integer DpBtrW = 20;
  localparam integer DpBtrDpSjwLsb = 16;
  localparam integer DpBtrDpSjwW = 4;
  localparam integer DpBtrDpTs2Lsb = 8;
  localparam integer DpBtrDpTs2W = 4;
  localparam integer DpBtrDpTs1Lsb = 0;
  localparam integer DpBtrDpTs1W = 5;

  // TRR: TX ready request
  localparam logic [14:0] TrrAddr = 15'h0090;
  localparam logic [31:0] TrrMask = 32'hFFFFFFFF;
  localparam logic [31:0] TrrReset = 32'h00000000;
  localparam integer TrrW = 32;
  localparam integer TrrRrLsb = 0;
  localparam integer TrrRrW = 32;

  // IETRS: Enable for "ready request served"
  localparam logic [14:0] IetrsAddr = 15'h0094;
  localparam logic [31:0] IetrsMask = 32'hFFFFFFFF;
  localparam logic [31:0] IetrsReset = 32'h00000000;
  localparam integer IetrsW = 32;
  localparam integer IetrsErrsLsb = 0;
  localparam integer IetrsErrsW = 32;

  // TCR: TX cancel request
  localparam logic [14:0] TcrAddr = 15'h0098;
  localparam logic [31:0] TcrMask = 32'hFFFFFFFF;
  localparam logic [31:0] TcrReset = 32'h00000000;
  localparam integer TcrW = 32;
  localparam integer TcrCrLsb = 0;
  localparam integer TcrCrW = 32;

  // IETCS: Enable for "cancel request served"
  localparam logic [14:0] IetcsAddr = 15'h009C;
  localparam logic [31:0] IetcsMask = 32'hFFFFFFFF;
  localparam logic [31:0] IetcsReset = 32'h00000000;
  localparam integer IetcsW = 32;
  localparam integer IetcsEcrsLsb = 0;
  localparam integer IetcsEcrsW = 32;

  // TXE_FSR: TX event FIFO status
  localparam logic [14:0] TxeFsrAddr = 15'h00A0;
  localparam logic [31:0] TxeFsrMask = 32'h00003F9F;
  localparam logic [31:0] TxeFsrReset = 32'h00000000;
  localparam integer TxeFsrW = 14;
  localparam integer TxeFsrTxeFlLsb = 8;
  localparam integer TxeFsrTxeFlW = 6;
  localparam integer TxeFsrTxeIriBit = 7;
  localparam integer TxeFsrTxeRiLsb = 0;
  localparam integer TxeFsrTxeRiW = 5;

  // TXE_WMR: TX event FIFO watermark
  localparam logic [14:0] TxeWmrAddr = 15'h00A4;
  localparam logic [31:0] TxeWmrMask = 32'h0000001F;
  localparam logic [31:0] TxeWmrReset = 32'h0000000F;
  localparam integer TxeWmrW = 5;
  localparam integer TxeWmrTxeFwmLsb = 0;
  localparam integer TxeWmrTxeFwmW = 5;

  // RCS0: Mailboxes 0-15
  localparam logic [14:0] Rcs0Addr = 15'h00B0;
  localparam logic [31:0] Rcs0Mask = 32'hFFFFFFFF;
  localparam logic [31:0] Rcs0Reset = 32'h00000000;
  localparam integer Rcs0W = 32;
  localparam integer Rcs0CsbLsb = 16;
  localparam integer Rcs0CsbW = 16;
  localparam integer Rcs0HcbLsb = 0;
  localparam integer Rcs0HcbW = 16;

  // RCS1: Mailboxes 16-31
  localparam logic [14:0] Rcs1Addr = 15'h00B4;
  localparam logic [31:0] Rcs1Mask = 32'hFFFFFFFF;
  localparam logic [31:0] Rcs1Reset = 32'h00000000;
  localparam integer Rcs1W = 32;
  localparam integer Rcs1CsbLsb = 16;
  localparam integer Rcs1CsbW = 16;
  localparam integer Rcs1HcbLsb = 0;
  localparam integer Rcs1HcbW = 16;

  // RCS2: Mailboxes 32-47
  localparam logic [14:0] Rcs2Addr = 15'h00B8;
  localparam logic [31:0] Rcs2Mask = 32'hFFFFFFFF;
  localparam logic [31:0] Rcs2Reset = 32'h00000000;
  localparam integer Rcs2W = 32;
  localparam integer Rcs2CsbLsb = 16;
  localparam integer Rcs2CsbW = 16;
  localparam integer Rcs2HcbLsb = 0;
  localparam integer Rcs2HcbW = 16;

  // IERBF0: "Full" interrupt enable, mailboxes 0-31
  localparam logic [14:0] Ierbf0Addr = 15'h00C0;
  localparam logic [31:0] Ierbf0Mask = 32'hFFFFFFFF;
  localparam logic [31:0] Ierbf0Reset = 32'h00000000;
  localparam integer Ierbf0W = 32;
  localparam integer Ierbf0ErbfLsb = 0;
  localparam integer Ierbf0ErbfW = 32;

  // IERBF1: "Full" interrupt enable, mailboxes 32-47
  localparam logic [14:0] Ierbf1Addr = 15'h00C4;
  localparam logic [31:0] Ierbf1Mask = 32'h0000FFFF;
  localparam logic [31:0] Ierbf1Reset = 32'h00000000;
  localparam integer Ierbf1W = 16;
  localparam integer Ierbf1ErbfLsb = 0;
  localparam integer Ierbf1ErbfW = 16;

  // AFR: Filter enables
  localparam logic [14:0] AfrAddr = 15'h00E0;
  localparam logic [31:0] AfrMask = 32'hFFFFFFFF;
  localparam logic [31:0] AfrReset = 32'h00000000;
  localparam integer AfrW = 32;
  localparam integer AfrUafLsb = 0;
  localparam integer AfrUafW = 32;

  // FSR: RX FIFO status
  localparam logic [14:0] FsrAddr = 15'h00E8;
  localparam logic [31:0] FsrMask = 32'h7FBF7FBF;
  localparam logic [31:0] FsrReset = 32'h00000000;
  localparam integer FsrW = 31;
  localparam integer FsrFl1Lsb = 24;
  localparam integer FsrFl1W = 7;
  localparam integer FsrIri1Bit = 23;
  localparam integer FsrRi1Lsb = 16;
  localparam integer FsrRi1W = 6;
  localparam integer FsrFlLsb = 8;
  localparam integer FsrFlW = 7;
  localparam integer FsrIriBit = 7;
  localparam integer FsrRiLsb = 0;
  localparam integer FsrRiW = 6;

  // WMR: RX watermarks and filter partition
  localparam logic [14:0] WmrAddr = 15'h00EC;
  localparam logic [31:0] WmrMask = 32'h001F3F3F;
  localparam logic [31:0] WmrReset = 32'h001F0F0F;
  localparam integer WmrW = 21;
  localparam integer WmrRxfpLsb = 16;
  localparam integer WmrRxfpW = 5;
  localparam integer WmrRxfwm1Lsb = 8;
  localparam integer WmrRxfwm1W = 6;
  localparam integer WmrRxfwmLsb = 0;
  localparam integer WmrRxfwmW = 6;

  // What CEN = 0 clears in ISR; bits 15 and 16 differ by receive mode
  localparam logic [31:0] IsrDisableClearsFifo = 32'h40008F7F;
  localparam logic [31:0] IsrDisableClearsMailbox = 32'h7FFD0F3F;

  // The flags of ISR, IER and ICR without the gaps between them
  localparam integer FlagsW = 19;

  function automatic logic [18:0] flags_of_word(input logic [31:0] word);
    flags_of_word = {2'(word >> 30), 10'(word >> 8), 7'(word >> 0)};
  endfunction

  function automatic logic [31:0] word_of_flags(input logic [18:0] flags);
    word_of_flags = (32'(flags[0+:7]) << 0) |
        (32'(flags[7+:10]) << 8) |
        (32'(flags[17+:2]) << 30);
  endfunction

  localparam integer TimestampCycles = 16;

  // Message memory
  localparam integer ElementWords = 18;
  localparam logic [14:0] TxBufferBase = 15'h0100;
  localparam integer TxBufferBytes = 72;
  localparam integer TxBufferMost = 32;
  localparam logic [14:0] FilterBase = 15'h0A00;
  localparam integer FilterBytes = 8;
  localparam integer FilterMost = 32;
  localparam logic [14:0] TxEventBase = 15'h2000;
  localparam integer TxEventBytes = 8;
  localparam integer TxEventMost = 32;
  localparam logic [14:0] RxFifo0Base = 15'h2100;
  localparam integer RxFifo0Bytes = 72;
  localparam integer RxFifo0Most = 64;
  localparam logic [14:0] RxFifo1Base = 15'h4100;
  localparam integer RxFifo1Bytes = 72;
  localparam integer RxFifo1Most = 64;
  localparam logic [14:0] MailboxBase = 15'h2100;
  localparam integer MailboxBytes = 72;
  localparam integer MailboxMost = 48;
  localparam logic [14:0] MailboxMaskBase = 15'h2F00;
  localparam integer MailboxMaskBytes = 4;
  localparam integer MailboxMaskMost = 48;

  // The ID word of every element, filter and mask
  localparam integer IdWordIdLsb = 21;
  localparam integer IdWordIdW = 11;
  localparam integer IdWordSrrBit = 20;
  localparam integer IdWordIdeBit = 19;
  localparam integer IdWordIdExtLsb = 1;
  localparam integer IdWordIdExtW = 18;
  localparam integer IdWordRtrBit = 0;

  // The DLC word of a TX buffer
  localparam integer TxDlcWordDlcLsb = 28;
  localparam integer TxDlcWordDlcW = 4;
  localparam integer TxDlcWordFdfBit = 27;
  localparam integer TxDlcWordBrsBit = 26;
  localparam integer TxDlcWordEfcBit = 24;
  localparam integer TxDlcWordMmLsb = 16;
  localparam integer TxDlcWordMmW = 8;

  // The DLC word of a TX event
  localparam integer EventDlcWordDlcLsb = 28;
  localparam integer EventDlcWordDlcW = 4;
  localparam integer EventDlcWordFdfBit = 27;
  localparam integer EventDlcWordBrsBit = 26;
  localparam integer EventDlcWordEtLsb = 24;
  localparam integer EventDlcWordEtW = 2;
  localparam integer EventDlcWordMmLsb = 16;
  localparam integer EventDlcWordMmW = 8;
  localparam integer EventDlcWordTimestampLsb = 0;
  localparam integer EventDlcWordTimestampW = 16;

  // The DLC word of an RX element
  localparam integer RxDlcWordDlcLsb = 28;
  localparam integer RxDlcWordDlcW = 4;
  localparam integer RxDlcWordFdfBit = 27;
  localparam integer RxDlcWordBrsBit = 26;
  localparam integer RxDlcWordEsiBit = 25;
  localparam integer RxDlcWordFilterLsb = 16;
  localparam integer RxDlcWordFilterW = 5;
  localparam integer RxDlcWordTimestampLsb = 0;
  localparam integer RxDlcWordTimestampW = 16;

  localparam logic [1:0] EstatConfig = 2'h0;
  localparam logic [1:0] EstatActive = 2'h1;
  localparam logic [1:0] EstatBusOff = 2'h2;
  localparam logic [1:0] EstatPassive = 2'h3;
  localparam logic [1:0] EventTypePlain = 2'h3;
  localparam logic [1:0] EventTypeDespiteCancelOrDar = 2'h1;

endpackage
// verilator lint_on UNUSEDPARAM
