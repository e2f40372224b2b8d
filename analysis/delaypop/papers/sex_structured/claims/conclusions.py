"""The paper's main conclusions, and the claims that bear on each."""

from ._ledger import ledger

ledger.conclude(
    "delays-destabilise",
    "The delays of growing up can make the modelled populations oscillate or diverge.",
    location="Abstract; §3.4; §4",
    stated_by="delay-and-stability male-oscillations",
    reason="No delay appears in the exact conditions for stability, and ripples fade.",
)
ledger.conclude(
    "both-unstable",
    "Both the male and the female model are unstable.",
    location="§2.6; §4",
    stated_by="male-condition female-instability",
    supported_by="male-equilibrium female-equilibrium male-jacobian female-jacobian determinants "
    "linearisation eigenvalues stability-criterion time-scales",
    reason="The proof drops the delayed terms and reverses a sign. At human rates the females "
    "are unstable, but the males need not be.",
)
ledger.conclude(
    "balance-of-rates",
    "Numbers diverge unless adult mortality and juvenile survival are high enough.",
    location="§3.1; §3.2; §4",
    stated_by="mortality-offset threshold-direction",
    supported_by="survival-and-mortality",
    reason="Right about mortality. But it is high survival that makes numbers diverge.",
)
ledger.conclude(
    "female-reproduction",
    "Fertility and the timing of reproduction control the female model's stability.",
    location="§3.2; §4",
    stated_by="female-fertility reproductive-timing",
    supported_by="overshoot female-recruitment menopause-flow",
    reason="The birth rate is missing from the adults' equations, so women multiply at any human"
    " rates. It holds once they are repaired.",
)
ledger.conclude(
    "exponential-change",
    "Boys and men increase exponentially, but the system tends to exponential decline.",
    location="§4",
    stated_by="exponential-growth",
    supported_by="male-balance integrating-factors juvenile-male-solution adult-male-solution "
    "history",
    reason="Either can happen, at different rates. No run does both.",
)
ledger.conclude(
    "delays-matter",
    "A forecast of growth can mislead if it leaves out the delays.",
    location="Abstract; §3.4; §4",
    stated_by="delay-and-growth",
)
