namespace SdeCluster.Inference.Sweeps;

/// <summary>
/// The settings whose defaults depend on each other, as a command, a form or a file gives them. Null is not named, which
/// differs from naming the default.
/// </summary>
internal sealed record ModelChoices
{
    public IReadOnlyList<Kernel>? Kernels { get; init; }

    public IReadOnlyList<int>? Bases { get; init; }

    public Likelihood? Likelihood { get; init; }

    public double? Taper { get; init; }

    public LineChoice? Lines { get; init; }

    public PeakRule? Peaks { get; init; }

    public PeakMethod? PeakMethod { get; init; }

    public ChangeMethod? Changes { get; init; }

    public int? MaxSegments { get; init; }

    public int? MinSegment { get; init; }

    public int? Iterations { get; init; }

    public int? MaxIterations { get; init; }

    /// <summary>Sets those that are named, and no others.</summary>
    public SweepSettings Over(SweepSettings settings)
    {
        SettingsRules.Require(
            Peaks is null || PeakMethod != Inference.PeakMethod.Local,
            SettingsRules.LocalPeaksTakeNoRule
        );
        settings = Kernels is null ? settings : settings with { Kernels = Kernels };
        settings = Bases is null ? settings : settings with { Bases = Bases };
        settings = Likelihood is null ? settings : settings with { Likelihood = Likelihood.Value };
        settings = Taper is null ? settings : settings with { Taper = Taper.Value };
        settings = Lines is null ? settings : settings with { Lines = Lines.Value };
        settings = Changes is null ? settings : settings with { Changes = Changes.Value };
        settings = MaxSegments is null
            ? settings
            : settings with
            {
                MaxSegments = MaxSegments.Value,
                AutoMaxSegments = false,
            };
        settings = MinSegment is null
            ? settings
            : settings with
            {
                MinSegment = MinSegment.Value,
                AutoMinSegment = false,
            };
        settings = WithLengths(settings);
        settings = Peaks is null ? settings : settings with { Peaks = Peaks, PeakMethod = Inference.PeakMethod.Paper };
        return PeakMethod is null ? settings : settings with { PeakMethod = PeakMethod.Value };
    }

    // A ceiling alone asks for rounds with their usual floor, whatever fixed length the settings had.
    private SweepSettings WithLengths(SweepSettings settings)
    {
        if (MaxIterations is { } ceiling)
        {
            settings = ceiling > 0 && !settings.InRounds ? settings with { Iterations = Rounds.ShortestFullRun } : settings;
            settings = settings with { MaxIterations = ceiling };
        }

        return Iterations is null ? settings : settings with { Iterations = Iterations.Value };
    }
}
