using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Messages;

/// <summary>Names a setting by the property that a caller of the library sets.</summary>
internal sealed class LibraryWords : Words
{
    private static readonly Dictionary<string, Property> s_properties = new()
    {
        [Setting.Preset.Id] = Choice<Preset>(nameof(SweepSettings.Preset)),
        [Setting.Transform.Id] = Choices<Transform>(nameof(SweepSettings.Transforms)),
        [Setting.Kernels.Id] = Choices<Kernel>(nameof(SweepSettings.Kernels)),
        [Setting.Bases.Id] = Plain(nameof(SweepSettings.Bases)) with { Literal = BasesLiteral },
        [Setting.Lines.Id] = Choice<LineChoice>(nameof(SweepSettings.Lines)),
        [Setting.Changes.Id] = Choice<ChangeMethod>(nameof(SweepSettings.Changes)),
        [Setting.Likelihood.Id] = Choice<Likelihood>(nameof(SweepSettings.Likelihood)),
        [Setting.Mean.Id] = Choice<MeanChoice>(nameof(SweepSettings.Mean)),
        [Setting.Drift.Id] = Choice<DriftChoice>(nameof(SweepSettings.Drift)),
        [Setting.PeakMethod.Id] = Choice<PeakMethod>(nameof(SweepSettings.PeakMethod)),
        [Setting.Taper.Id] = Plain(nameof(SweepSettings.Taper)),
        [Setting.Chains.Id] = Plain(nameof(SweepSettings.Chains)),
        [Setting.Iterations.Id] = Plain(nameof(SweepSettings.Iterations)),
        [Setting.MaxIterations.Id] = Plain(nameof(SweepSettings.MaxIterations)),
        [Setting.BurnIn.Id] = Plain(nameof(SweepSettings.BurnIn)),
        [Setting.KeepDraws.Id] = Plain(nameof(SweepSettings.KeptDraws)),
        [Setting.MaxSegments.Id] = Plain(nameof(SweepSettings.MaxSegments)),
        [Setting.MinSegment.Id] = Plain(nameof(SweepSettings.MinSegment)),
        [Setting.Period.Id] = Plain(nameof(SweepSettings.Periods)),
        [Setting.Band.Id] = Plain(nameof(SweepSettings.Bands)),
        [Setting.TimeSteps.Id] = Plain(nameof(SweepSettings.TimeSteps)),
        [Setting.PeakWindow.Id] = Plain(nameof(PeakRule.Window), nameof(PeakRule)),
        [Setting.PeakSmoothing.Id] = Plain(nameof(PeakRule.Smoothing), nameof(PeakRule)),
        [Setting.PeakDelta.Id] = Plain(nameof(PeakRule.Delta), nameof(PeakRule)),
        [Setting.PeakRatio.Id] = Plain(nameof(PeakRule.Ratio), nameof(PeakRule)),
        [Setting.PeakLogGradient.Id] = Plain(nameof(PeakRule.LogGradient), nameof(PeakRule)),
        [Setting.Regressor.Id] = Plain(nameof(TimeSeries.Regressors), nameof(TimeSeries)),
        [Setting.Rate.Id] = Plain(nameof(TimeSeries.Rate), nameof(TimeSeries)),
        [Setting.Joint.Id] = Plain(nameof(Sweep.RunJointAsync), nameof(Sweep)),
    };

    /// <summary>The run is in rounds, where a length alone would ask for every model at that length.</summary>
    public bool InRounds { get; init; }

    protected override bool Offers(string id) => s_properties.ContainsKey(id);

    protected override string Name(string id, string? value)
    {
        // The library keeps no run, so going on means running again for longer.
        if (id == Setting.Resume.Id)
        {
            var length = Name(Setting.Iterations.Id, value);
            return InRounds ? $"{length} and {Name(Setting.MaxIterations.Id, value)}" : length;
        }

        var property = s_properties.GetValueOrDefault(id) ?? new Property(id, text => text);
        return value is null ? property.Name : $"{property.Name} = {property.Literal(value)}";
    }

    private static Property Plain(string name, string owner = nameof(SweepSettings)) =>
        new($"{owner}.{name}", value => value);

    private static Property Choice<T>(string name)
        where T : struct, Enum => Plain(name) with { Literal = Member<T> };

    private static Property Choices<T>(string name)
        where T : struct, Enum =>
        Plain(name) with
        {
            Literal = values => $"[{string.Join(", ", values.Split(',').Select(Member<T>))}]",
        };

    private static string Member<T>(string value)
        where T : struct, Enum => $"{typeof(T).Name}.{Enum.GetValues<T>().First(member => Names.Of(member) == value)}";

    private static string BasesLiteral(string range) =>
        BasesSyntax.Parse(range) switch
        {
            [var first, var second, _, .., var last] => $"[{first}, {second}, ..., {last}]",
            var few => $"[{string.Join(", ", few)}]",
        };

    private sealed record Property(string Name, Func<string, string> Literal);
}
