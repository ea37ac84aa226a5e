namespace SdeCluster.Inference.Drift;

/// <summary>A window's noise standing still, beside the same drifting.</summary>
/// <param name="Window">As far as it can be trusted.</param>
/// <param name="Still">The fits of the one kind, the best first.</param>
/// <param name="Moving">Those of the other.</param>
internal sealed record DriftVerdict(NoiseWindow Window, List<NoiseFit> Still, List<NoiseFit> Moving)
{
    /// <summary>Fewer observed samples than this are taken to stand still.</summary>
    public const int Fewest = 64;

    private const double WorthALook = 2;

    public double LogOdds => OfMoving - OfStill;

    public double OfStill => NoiseFit.Total(Still);

    /// <summary>With the prior odds of a drift.</summary>
    public double OfMoving => NoiseFit.Total(Moving) + Window.LogPriorOdds;

    public double LogEvidence => Numerics.LogSpace.Sum(OfStill, OfMoving);

    public NoiseFit Best => LogOdds > 0 ? Moving[0] : Still[0];

    /// <summary>A closer look could make a drift likely.</summary>
    public bool IsSuggestive => LogOdds > -WorthALook;

    /// <summary>As closely as the samples call for. Null if they have no noise.</summary>
    public static DriftVerdict? Of(NoiseWindow window)
    {
        // A waveform this plain needs no better orders to show it.
        const double PlainShare = 0.5;
        var quick = Quick(window);
        if (quick is not { IsSuggestive: true })
        {
            return quick;
        }

        var first = quick.Checked();
        return first.Window.Share < PlainShare ? (first.IsSuggestive ? first.Thorough() : first)
            : quick.Thorough() is var thorough && thorough.IsSuggestive ? thorough.Checked()
            : thorough;
    }

    /// <summary>By one autoregression. Null if the samples have no noise.</summary>
    public static DriftVerdict? Quick(NoiseWindow window) =>
        window.Still() is { } still ? Like(window, still, still) : null;

    /// <summary>At the orders of two other fits of the same samples.</summary>
    public static DriftVerdict? Like(NoiseWindow window, NoiseFit still, NoiseFit moving) =>
        window.Fit(still.Orders, drifts: false, still) is { } one
        && window.Fit(moving.Orders, drifts: true, moving) is { } other
            ? new(window, [one], [other])
            : null;

    /// <summary>Over all orders.</summary>
    public DriftVerdict Thorough() =>
        new(Window, Window.Search(drifts: false, Still[0]), Window.Search(drifts: true, Moving[0]));

    /// <summary>With an allowance for bursts or a waveform, if the samples need one.</summary>
    public DriftVerdict Checked() => In(Fluctuation.Trusted(Window, Still[0], Moving[0]));

    /// <summary>With another window's trust in the same samples. Both kinds then get the same orders, since tempering favours low ones.</summary>
    public DriftVerdict In(NoiseWindow trusted) =>
        (trusted.Share, trusted.MostShapes) == (Window.Share, Window.MostShapes)
            ? this
            : Like(Window with { Share = trusted.Share, MostShapes = trusted.MostShapes }, Moving[0], Moving[0])
                ?? this with
                {
                    Moving = [],
                };
}
