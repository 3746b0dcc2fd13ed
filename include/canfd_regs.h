/* Generated from model/canfd/registers.ts by `make generate`. Do not edit. */
#ifndef CANFD_REGS_H
#define CANFD_REGS_H

/* Software reset and enable */
#define CANFD_SRR_OFFSET                         0x000u
#define CANFD_SRR_RESET                          0x00000000u
#define CANFD_SRR_CEN_SHIFT                      1
#define CANFD_SRR_CEN_MASK                       0x00000002u
#define CANFD_SRR_SRST_SHIFT                     0
#define CANFD_SRR_SRST_MASK                      0x00000001u

/* Mode select */
#define CANFD_MSR_OFFSET                         0x004u
#define CANFD_MSR_RESET                          0x00000000u
#define CANFD_MSR_ITO_SHIFT                      8
#define CANFD_MSR_ITO_MASK                       0x0000FF00u
#define CANFD_MSR_ABR_SHIFT                      7
#define CANFD_MSR_ABR_MASK                       0x00000080u
#define CANFD_MSR_SBR_SHIFT                      6
#define CANFD_MSR_SBR_MASK                       0x00000040u
#define CANFD_MSR_DPEE_SHIFT                     5
#define CANFD_MSR_DPEE_MASK                      0x00000020u
#define CANFD_MSR_DAR_SHIFT                      4
#define CANFD_MSR_DAR_MASK                       0x00000010u
#define CANFD_MSR_BRSD_SHIFT                     3
#define CANFD_MSR_BRSD_MASK                      0x00000008u
#define CANFD_MSR_SNOOP_SHIFT                    2
#define CANFD_MSR_SNOOP_MASK                     0x00000004u
#define CANFD_MSR_LBACK_SHIFT                    1
#define CANFD_MSR_LBACK_MASK                     0x00000002u
#define CANFD_MSR_SLEEP_SHIFT                    0
#define CANFD_MSR_SLEEP_MASK                     0x00000001u

/* Nominal prescaler */
#define CANFD_BRPR_OFFSET                        0x008u
#define CANFD_BRPR_RESET                         0x00000000u
#define CANFD_BRPR_BRP_SHIFT                     0
#define CANFD_BRPR_BRP_MASK                      0x000000FFu

/* Nominal bit timing */
#define CANFD_BTR_OFFSET                         0x00Cu
#define CANFD_BTR_RESET                          0x00000000u
#define CANFD_BTR_SJW_SHIFT                      16
#define CANFD_BTR_SJW_MASK                       0x007F0000u
#define CANFD_BTR_TS2_SHIFT                      8
#define CANFD_BTR_TS2_MASK                       0x00007F00u
#define CANFD_BTR_TS1_SHIFT                      0
#define CANFD_BTR_TS1_MASK                       0x000000FFu

/* Error counters */
#define CANFD_ECR_OFFSET                         0x010u
#define CANFD_ECR_RESET                          0x00000000u
#define CANFD_ECR_REC_SHIFT                      8
#define CANFD_ECR_REC_MASK                       0x0000FF00u
#define CANFD_ECR_TEC_SHIFT                      0
#define CANFD_ECR_TEC_MASK                       0x000000FFu

/* Error status */
#define CANFD_ESR_OFFSET                         0x014u
#define CANFD_ESR_RESET                          0x00000000u
#define CANFD_ESR_F_BERR_SHIFT                   11
#define CANFD_ESR_F_BERR_MASK                    0x00000800u
#define CANFD_ESR_F_STER_SHIFT                   10
#define CANFD_ESR_F_STER_MASK                    0x00000400u
#define CANFD_ESR_F_FMER_SHIFT                   9
#define CANFD_ESR_F_FMER_MASK                    0x00000200u
#define CANFD_ESR_F_CRCER_SHIFT                  8
#define CANFD_ESR_F_CRCER_MASK                   0x00000100u
#define CANFD_ESR_ACKER_SHIFT                    4
#define CANFD_ESR_ACKER_MASK                     0x00000010u
#define CANFD_ESR_BERR_SHIFT                     3
#define CANFD_ESR_BERR_MASK                      0x00000008u
#define CANFD_ESR_STER_SHIFT                     2
#define CANFD_ESR_STER_MASK                      0x00000004u
#define CANFD_ESR_FMER_SHIFT                     1
#define CANFD_ESR_FMER_MASK                      0x00000002u
#define CANFD_ESR_CRCER_SHIFT                    0
#define CANFD_ESR_CRCER_MASK                     0x00000001u

/* Status */
#define CANFD_SR_OFFSET                          0x018u
#define CANFD_SR_RESET                           0x00000001u
#define CANFD_SR_TDCV_SHIFT                      16
#define CANFD_SR_TDCV_MASK                       0x007F0000u
#define CANFD_SR_SNOOP_SHIFT                     12
#define CANFD_SR_SNOOP_MASK                      0x00001000u
#define CANFD_SR_BSFR_CONFIG_SHIFT               10
#define CANFD_SR_BSFR_CONFIG_MASK                0x00000400u
#define CANFD_SR_PEE_CONFIG_SHIFT                9
#define CANFD_SR_PEE_CONFIG_MASK                 0x00000200u
#define CANFD_SR_ESTAT_SHIFT                     7
#define CANFD_SR_ESTAT_MASK                      0x00000180u
#define CANFD_SR_ERRWRN_SHIFT                    6
#define CANFD_SR_ERRWRN_MASK                     0x00000040u
#define CANFD_SR_BBSY_SHIFT                      5
#define CANFD_SR_BBSY_MASK                       0x00000020u
#define CANFD_SR_BIDLE_SHIFT                     4
#define CANFD_SR_BIDLE_MASK                      0x00000010u
#define CANFD_SR_NORMAL_SHIFT                    3
#define CANFD_SR_NORMAL_MASK                     0x00000008u
#define CANFD_SR_SLEEP_SHIFT                     2
#define CANFD_SR_SLEEP_MASK                      0x00000004u
#define CANFD_SR_LBACK_SHIFT                     1
#define CANFD_SR_LBACK_MASK                      0x00000002u
#define CANFD_SR_CONFIG_SHIFT                    0
#define CANFD_SR_CONFIG_MASK                     0x00000001u

/* Interrupt status */
#define CANFD_ISR_OFFSET                         0x01Cu
#define CANFD_ISR_RESET                          0x00000000u
#define CANFD_ISR_TXEWMFLL_SHIFT                 31
#define CANFD_ISR_TXEWMFLL_MASK                  0x80000000u
#define CANFD_ISR_TXEOFLW_SHIFT                  30
#define CANFD_ISR_TXEOFLW_MASK                   0x40000000u
#define CANFD_ISR_RXMNF_SHIFT                    17
#define CANFD_ISR_RXMNF_MASK                     0x00020000u
#define CANFD_ISR_RXFWMFLL_1_SHIFT               16
#define CANFD_ISR_RXFWMFLL_1_MASK                0x00010000u
#define CANFD_ISR_RXBOFLW_SHIFT                  16
#define CANFD_ISR_RXBOFLW_MASK                   0x00010000u
#define CANFD_ISR_RXFOFLW_1_SHIFT                15
#define CANFD_ISR_RXFOFLW_1_MASK                 0x00008000u
#define CANFD_ISR_RXBFL_SHIFT                    15
#define CANFD_ISR_RXBFL_MASK                     0x00008000u
#define CANFD_ISR_TXCRS_SHIFT                    14
#define CANFD_ISR_TXCRS_MASK                     0x00004000u
#define CANFD_ISR_TXRRS_SHIFT                    13
#define CANFD_ISR_TXRRS_MASK                     0x00002000u
#define CANFD_ISR_RXFWMFLL_SHIFT                 12
#define CANFD_ISR_RXFWMFLL_MASK                  0x00001000u
#define CANFD_ISR_WKUP_SHIFT                     11
#define CANFD_ISR_WKUP_MASK                      0x00000800u
#define CANFD_ISR_SLP_SHIFT                      10
#define CANFD_ISR_SLP_MASK                       0x00000400u
#define CANFD_ISR_BSOFF_SHIFT                    9
#define CANFD_ISR_BSOFF_MASK                     0x00000200u
#define CANFD_ISR_ERROR_SHIFT                    8
#define CANFD_ISR_ERROR_MASK                     0x00000100u
#define CANFD_ISR_RXFOFLW_SHIFT                  6
#define CANFD_ISR_RXFOFLW_MASK                   0x00000040u
#define CANFD_ISR_TSCNT_OFLW_SHIFT               5
#define CANFD_ISR_TSCNT_OFLW_MASK                0x00000020u
#define CANFD_ISR_RXOK_SHIFT                     4
#define CANFD_ISR_RXOK_MASK                      0x00000010u
#define CANFD_ISR_BSFRD_SHIFT                    3
#define CANFD_ISR_BSFRD_MASK                     0x00000008u
#define CANFD_ISR_PEE_SHIFT                      2
#define CANFD_ISR_PEE_MASK                       0x00000004u
#define CANFD_ISR_TXOK_SHIFT                     1
#define CANFD_ISR_TXOK_MASK                      0x00000002u
#define CANFD_ISR_ARBLST_SHIFT                   0
#define CANFD_ISR_ARBLST_MASK                    0x00000001u
#define CANFD_ISR_RXBOFLW_BI_SHIFT               24
#define CANFD_ISR_RXBOFLW_BI_MASK                0x3F000000u
#define CANFD_ISR_RXLRM_BI_SHIFT                 18
#define CANFD_ISR_RXLRM_BI_MASK                  0x00FC0000u

/* Interrupt enable */
#define CANFD_IER_OFFSET                         0x020u
#define CANFD_IER_RESET                          0x00000000u
#define CANFD_IER_ETXEWMFLL_SHIFT                31
#define CANFD_IER_ETXEWMFLL_MASK                 0x80000000u
#define CANFD_IER_ETXEOFLW_SHIFT                 30
#define CANFD_IER_ETXEOFLW_MASK                  0x40000000u
#define CANFD_IER_ERXMNF_SHIFT                   17
#define CANFD_IER_ERXMNF_MASK                    0x00020000u
#define CANFD_IER_ERXFWMFLL_1_SHIFT              16
#define CANFD_IER_ERXFWMFLL_1_MASK               0x00010000u
#define CANFD_IER_ERXBOFLW_SHIFT                 16
#define CANFD_IER_ERXBOFLW_MASK                  0x00010000u
#define CANFD_IER_ERXFOFLW_1_SHIFT               15
#define CANFD_IER_ERXFOFLW_1_MASK                0x00008000u
#define CANFD_IER_ERXBFL_SHIFT                   15
#define CANFD_IER_ERXBFL_MASK                    0x00008000u
#define CANFD_IER_ETXCRS_SHIFT                   14
#define CANFD_IER_ETXCRS_MASK                    0x00004000u
#define CANFD_IER_ETXRRS_SHIFT                   13
#define CANFD_IER_ETXRRS_MASK                    0x00002000u
#define CANFD_IER_ERXFWMFLL_SHIFT                12
#define CANFD_IER_ERXFWMFLL_MASK                 0x00001000u
#define CANFD_IER_EWKUP_SHIFT                    11
#define CANFD_IER_EWKUP_MASK                     0x00000800u
#define CANFD_IER_ESLP_SHIFT                     10
#define CANFD_IER_ESLP_MASK                      0x00000400u
#define CANFD_IER_EBSOFF_SHIFT                   9
#define CANFD_IER_EBSOFF_MASK                    0x00000200u
#define CANFD_IER_EERROR_SHIFT                   8
#define CANFD_IER_EERROR_MASK                    0x00000100u
#define CANFD_IER_ERXFOFLW_SHIFT                 6
#define CANFD_IER_ERXFOFLW_MASK                  0x00000040u
#define CANFD_IER_ETSCNT_OFLW_SHIFT              5
#define CANFD_IER_ETSCNT_OFLW_MASK               0x00000020u
#define CANFD_IER_ERXOK_SHIFT                    4
#define CANFD_IER_ERXOK_MASK                     0x00000010u
#define CANFD_IER_EBSFRD_SHIFT                   3
#define CANFD_IER_EBSFRD_MASK                    0x00000008u
#define CANFD_IER_EPEE_SHIFT                     2
#define CANFD_IER_EPEE_MASK                      0x00000004u
#define CANFD_IER_ETXOK_SHIFT                    1
#define CANFD_IER_ETXOK_MASK                     0x00000002u
#define CANFD_IER_EARBLOST_SHIFT                 0
#define CANFD_IER_EARBLOST_MASK                  0x00000001u

/* Interrupt clear */
#define CANFD_ICR_OFFSET                         0x024u
#define CANFD_ICR_RESET                          0x00000000u
#define CANFD_ICR_CTXEWMFLL_SHIFT                31
#define CANFD_ICR_CTXEWMFLL_MASK                 0x80000000u
#define CANFD_ICR_CTXEOFLW_SHIFT                 30
#define CANFD_ICR_CTXEOFLW_MASK                  0x40000000u
#define CANFD_ICR_CRXMNF_SHIFT                   17
#define CANFD_ICR_CRXMNF_MASK                    0x00020000u
#define CANFD_ICR_CRXFWMFLL_1_SHIFT              16
#define CANFD_ICR_CRXFWMFLL_1_MASK               0x00010000u
#define CANFD_ICR_CRXBOFLW_SHIFT                 16
#define CANFD_ICR_CRXBOFLW_MASK                  0x00010000u
#define CANFD_ICR_CRXFOFLW_1_SHIFT               15
#define CANFD_ICR_CRXFOFLW_1_MASK                0x00008000u
#define CANFD_ICR_CRXBFL_SHIFT                   15
#define CANFD_ICR_CRXBFL_MASK                    0x00008000u
#define CANFD_ICR_CTXCRS_SHIFT                   14
#define CANFD_ICR_CTXCRS_MASK                    0x00004000u
#define CANFD_ICR_CTXRRS_SHIFT                   13
#define CANFD_ICR_CTXRRS_MASK                    0x00002000u
#define CANFD_ICR_CRXFWMFLL_SHIFT                12
#define CANFD_ICR_CRXFWMFLL_MASK                 0x00001000u
#define CANFD_ICR_CWKUP_SHIFT                    11
#define CANFD_ICR_CWKUP_MASK                     0x00000800u
#define CANFD_ICR_CSLP_SHIFT                     10
#define CANFD_ICR_CSLP_MASK                      0x00000400u
#define CANFD_ICR_CBSOFF_SHIFT                   9
#define CANFD_ICR_CBSOFF_MASK                    0x00000200u
#define CANFD_ICR_CERROR_SHIFT                   8
#define CANFD_ICR_CERROR_MASK                    0x00000100u
#define CANFD_ICR_CRXFOFLW_SHIFT                 6
#define CANFD_ICR_CRXFOFLW_MASK                  0x00000040u
#define CANFD_ICR_CTSCNT_OFLW_SHIFT              5
#define CANFD_ICR_CTSCNT_OFLW_MASK               0x00000020u
#define CANFD_ICR_CRXOK_SHIFT                    4
#define CANFD_ICR_CRXOK_MASK                     0x00000010u
#define CANFD_ICR_CBSFRD_SHIFT                   3
#define CANFD_ICR_CBSFRD_MASK                    0x00000008u
#define CANFD_ICR_CPEE_SHIFT                     2
#define CANFD_ICR_CPEE_MASK                      0x00000004u
#define CANFD_ICR_CTXOK_SHIFT                    1
#define CANFD_ICR_CTXOK_MASK                     0x00000002u
#define CANFD_ICR_CARBLOST_SHIFT                 0
#define CANFD_ICR_CARBLOST_MASK                  0x00000001u

/* Timestamp */
#define CANFD_TSR_OFFSET                         0x028u
#define CANFD_TSR_RESET                          0x00000000u
#define CANFD_TSR_TIMESTAMP_CNT_SHIFT            16
#define CANFD_TSR_TIMESTAMP_CNT_MASK             0xFFFF0000u
#define CANFD_TSR_CTS_SHIFT                      0
#define CANFD_TSR_CTS_MASK                       0x00000001u

/* Data phase prescaler and delay compensation */
#define CANFD_DP_BRPR_OFFSET                     0x088u
#define CANFD_DP_BRPR_RESET                      0x00000000u
#define CANFD_DP_BRPR_TDC_SHIFT                  16
#define CANFD_DP_BRPR_TDC_MASK                   0x00010000u
#define CANFD_DP_BRPR_TDCOFF_SHIFT               8
#define CANFD_DP_BRPR_TDCOFF_MASK                0x00003F00u
#define CANFD_DP_BRPR_DP_BRP_SHIFT               0
#define CANFD_DP_BRPR_DP_BRP_MASK                0x000000FFu

/* Data phase bit timing */
#define CANFD_DP_BTR_OFFSET                      0x08Cu
#define CANFD_DP_BTR_RESET                       0x00000000u
#define CANFD_DP_BTR_DP_SJW_SHIFT                16
#define CANFD_DP_BTR_DP_SJW_MASK                 0x000F0000u
#define CANFD_DP_BTR_DP_TS2_SHIFT                8
#define CANFD_DP_BTR_DP_TS2_MASK                 0x00000F00u
#define CANFD_DP_BTR_DP_TS1_SHIFT                0
#define CANFD_DP_BTR_DP_TS1_MASK                 0x0000001Fu

/* TX ready request */
#define CANFD_TRR_OFFSET                         0x090u
#define CANFD_TRR_RESET                          0x00000000u
#define CANFD_TRR_RR_SHIFT                       0
#define CANFD_TRR_RR_MASK                        0xFFFFFFFFu

/* Enable for "ready request served" */
#define CANFD_IETRS_OFFSET                       0x094u
#define CANFD_IETRS_RESET                        0x00000000u
#define CANFD_IETRS_ERRS_SHIFT                   0
#define CANFD_IETRS_ERRS_MASK                    0xFFFFFFFFu

/* TX cancel request */
#define CANFD_TCR_OFFSET                         0x098u
#define CANFD_TCR_RESET                          0x00000000u
#define CANFD_TCR_CR_SHIFT                       0
#define CANFD_TCR_CR_MASK                        0xFFFFFFFFu

/* Enable for "cancel request served" */
#define CANFD_IETCS_OFFSET                       0x09Cu
#define CANFD_IETCS_RESET                        0x00000000u
#define CANFD_IETCS_ECRS_SHIFT                   0
#define CANFD_IETCS_ECRS_MASK                    0xFFFFFFFFu

/* TX event FIFO status */
#define CANFD_TXE_FSR_OFFSET                     0x0A0u
#define CANFD_TXE_FSR_RESET                      0x00000000u
#define CANFD_TXE_FSR_TXE_FL_SHIFT               8
#define CANFD_TXE_FSR_TXE_FL_MASK                0x00003F00u
#define CANFD_TXE_FSR_TXE_IRI_SHIFT              7
#define CANFD_TXE_FSR_TXE_IRI_MASK               0x00000080u
#define CANFD_TXE_FSR_TXE_RI_SHIFT               0
#define CANFD_TXE_FSR_TXE_RI_MASK                0x0000001Fu

/* TX event FIFO watermark */
#define CANFD_TXE_WMR_OFFSET                     0x0A4u
#define CANFD_TXE_WMR_RESET                      0x0000000Fu
#define CANFD_TXE_WMR_TXE_FWM_SHIFT              0
#define CANFD_TXE_WMR_TXE_FWM_MASK               0x0000001Fu

/* Mailboxes 0-15 */
#define CANFD_RCS0_OFFSET                        0x0B0u
#define CANFD_RCS0_RESET                         0x00000000u
#define CANFD_RCS0_CSB_SHIFT                     16
#define CANFD_RCS0_CSB_MASK                      0xFFFF0000u
#define CANFD_RCS0_HCB_SHIFT                     0
#define CANFD_RCS0_HCB_MASK                      0x0000FFFFu

/* Mailboxes 16-31 */
#define CANFD_RCS1_OFFSET                        0x0B4u
#define CANFD_RCS1_RESET                         0x00000000u
#define CANFD_RCS1_CSB_SHIFT                     16
#define CANFD_RCS1_CSB_MASK                      0xFFFF0000u
#define CANFD_RCS1_HCB_SHIFT                     0
#define CANFD_RCS1_HCB_MASK                      0x0000FFFFu

/* Mailboxes 32-47 */
#define CANFD_RCS2_OFFSET                        0x0B8u
#define CANFD_RCS2_RESET                         0x00000000u
#define CANFD_RCS2_CSB_SHIFT                     16
#define CANFD_RCS2_CSB_MASK                      0xFFFF0000u
#define CANFD_RCS2_HCB_SHIFT                     0
#define CANFD_RCS2_HCB_MASK                      0x0000FFFFu

/* "Full" interrupt enable, mailboxes 0-31 */
#define CANFD_IERBF0_OFFSET                      0x0C0u
#define CANFD_IERBF0_RESET                       0x00000000u
#define CANFD_IERBF0_ERBF_SHIFT                  0
#define CANFD_IERBF0_ERBF_MASK                   0xFFFFFFFFu

/* "Full" interrupt enable, mailboxes 32-47 */
#define CANFD_IERBF1_OFFSET                      0x0C4u
#define CANFD_IERBF1_RESET                       0x00000000u
#define CANFD_IERBF1_ERBF_SHIFT                  0
#define CANFD_IERBF1_ERBF_MASK                   0x0000FFFFu

/* Filter enables */
#define CANFD_AFR_OFFSET                         0x0E0u
#define CANFD_AFR_RESET                          0x00000000u
#define CANFD_AFR_UAF_SHIFT                      0
#define CANFD_AFR_UAF_MASK                       0xFFFFFFFFu

/* RX FIFO status */
#define CANFD_FSR_OFFSET                         0x0E8u
#define CANFD_FSR_RESET                          0x00000000u
#define CANFD_FSR_FL_1_SHIFT                     24
#define CANFD_FSR_FL_1_MASK                      0x7F000000u
#define CANFD_FSR_IRI_1_SHIFT                    23
#define CANFD_FSR_IRI_1_MASK                     0x00800000u
#define CANFD_FSR_RI_1_SHIFT                     16
#define CANFD_FSR_RI_1_MASK                      0x003F0000u
#define CANFD_FSR_FL_SHIFT                       8
#define CANFD_FSR_FL_MASK                        0x00007F00u
#define CANFD_FSR_IRI_SHIFT                      7
#define CANFD_FSR_IRI_MASK                       0x00000080u
#define CANFD_FSR_RI_SHIFT                       0
#define CANFD_FSR_RI_MASK                        0x0000003Fu

/* RX watermarks and filter partition */
#define CANFD_WMR_OFFSET                         0x0ECu
#define CANFD_WMR_RESET                          0x001F0F0Fu
#define CANFD_WMR_RXFP_SHIFT                     16
#define CANFD_WMR_RXFP_MASK                      0x001F0000u
#define CANFD_WMR_RXFWM_1_SHIFT                  8
#define CANFD_WMR_RXFWM_1_MASK                   0x00003F00u
#define CANFD_WMR_RXFWM_SHIFT                    0
#define CANFD_WMR_RXFWM_MASK                     0x0000003Fu

/* Values of SR.ESTAT */
#define CANFD_ESTAT_CONFIG                       0u
#define CANFD_ESTAT_ACTIVE                       1u
#define CANFD_ESTAT_BUS_OFF                      2u
#define CANFD_ESTAT_PASSIVE                      3u

/* Elements of the message memory */
#define CANFD_TX_BUFFER_OFFSET(n)                (0x0100u + 72u * (n))
#define CANFD_FILTER_OFFSET(n)                   (0x0A00u + 8u * (n))
#define CANFD_TX_EVENT_OFFSET(n)                 (0x2000u + 8u * (n))
#define CANFD_RX_FIFO_0_OFFSET(n)                (0x2100u + 72u * (n))
#define CANFD_RX_FIFO_1_OFFSET(n)                (0x4100u + 72u * (n))
#define CANFD_MAILBOX_OFFSET(n)                  (0x2100u + 72u * (n))
#define CANFD_MAILBOX_MASK_OFFSET(n)             (0x2F00u + 4u * (n))

/* The ID word of every element, filter and mask */
#define CANFD_ID_WORD_ID_SHIFT                   21
#define CANFD_ID_WORD_ID_MASK                    0xFFE00000u
#define CANFD_ID_WORD_SRR_SHIFT                  20
#define CANFD_ID_WORD_SRR_MASK                   0x00100000u
#define CANFD_ID_WORD_IDE_SHIFT                  19
#define CANFD_ID_WORD_IDE_MASK                   0x00080000u
#define CANFD_ID_WORD_ID_EXT_SHIFT               1
#define CANFD_ID_WORD_ID_EXT_MASK                0x0007FFFEu
#define CANFD_ID_WORD_RTR_SHIFT                  0
#define CANFD_ID_WORD_RTR_MASK                   0x00000001u

/* The DLC word of a TX buffer */
#define CANFD_TX_DLC_WORD_DLC_SHIFT              28
#define CANFD_TX_DLC_WORD_DLC_MASK               0xF0000000u
#define CANFD_TX_DLC_WORD_FDF_SHIFT              27
#define CANFD_TX_DLC_WORD_FDF_MASK               0x08000000u
#define CANFD_TX_DLC_WORD_BRS_SHIFT              26
#define CANFD_TX_DLC_WORD_BRS_MASK               0x04000000u
#define CANFD_TX_DLC_WORD_EFC_SHIFT              24
#define CANFD_TX_DLC_WORD_EFC_MASK               0x01000000u
#define CANFD_TX_DLC_WORD_MM_SHIFT               16
#define CANFD_TX_DLC_WORD_MM_MASK                0x00FF0000u

/* The DLC word of a TX event */
#define CANFD_EVENT_DLC_WORD_DLC_SHIFT           28
#define CANFD_EVENT_DLC_WORD_DLC_MASK            0xF0000000u
#define CANFD_EVENT_DLC_WORD_FDF_SHIFT           27
#define CANFD_EVENT_DLC_WORD_FDF_MASK            0x08000000u
#define CANFD_EVENT_DLC_WORD_BRS_SHIFT           26
#define CANFD_EVENT_DLC_WORD_BRS_MASK            0x04000000u
#define CANFD_EVENT_DLC_WORD_ET_SHIFT            24
#define CANFD_EVENT_DLC_WORD_ET_MASK             0x03000000u
#define CANFD_EVENT_DLC_WORD_MM_SHIFT            16
#define CANFD_EVENT_DLC_WORD_MM_MASK             0x00FF0000u
#define CANFD_EVENT_DLC_WORD_TIMESTAMP_SHIFT     0
#define CANFD_EVENT_DLC_WORD_TIMESTAMP_MASK      0x0000FFFFu

/* The DLC word of an RX element */
#define CANFD_RX_DLC_WORD_DLC_SHIFT              28
#define CANFD_RX_DLC_WORD_DLC_MASK               0xF0000000u
#define CANFD_RX_DLC_WORD_FDF_SHIFT              27
#define CANFD_RX_DLC_WORD_FDF_MASK               0x08000000u
#define CANFD_RX_DLC_WORD_BRS_SHIFT              26
#define CANFD_RX_DLC_WORD_BRS_MASK               0x04000000u
#define CANFD_RX_DLC_WORD_ESI_SHIFT              25
#define CANFD_RX_DLC_WORD_ESI_MASK               0x02000000u
#define CANFD_RX_DLC_WORD_FILTER_SHIFT           16
#define CANFD_RX_DLC_WORD_FILTER_MASK            0x001F0000u
#define CANFD_RX_DLC_WORD_TIMESTAMP_SHIFT        0
#define CANFD_RX_DLC_WORD_TIMESTAMP_MASK         0x0000FFFFu

#endif
