using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Sweeps;

public class PresetTests
{
    private static readonly SweepSettings s_paper = new() { Preset = Preset.Paper };

    private static readonly Dictionary<string, SweepSettings> s_cases = new()
    {
        ["nothing"] = new(),
        ["bases"] = new() { Bases = [20, 30] },
        ["taper and likelihood"] = new() { Taper = 0.05, Likelihood = Likelihood.Whittle },
        ["spline"] = new() { Kernels = [Kernel.Spline] },
        ["se"] = new() { Kernels = [Kernel.Se] },
        ["no lines"] = new() { Lines = LineChoice.None },
        ["gaussian"] = new() { Changes = ChangeMethod.Gaussian },
        ["peaks"] = new() { Peaks = new PeakRule() },
        ["limits"] = new() { MaxSegments = 10, MinSegment = 40 },
        ["length"] = new() { Iterations = 500 },
        ["paper"] = s_paper,
        ["paper, arma"] = s_paper with { Kernels = [Kernel.Arma] },
        ["paper, lines"] = s_paper with { Lines = LineChoice.Auto },
        ["paper, robust"] = s_paper with { Changes = ChangeMethod.Robust },
        ["paper, local"] = s_paper with { PeakMethod = PeakMethod.Local },
    };

    [Theory]
    [InlineData("nothing", "Spline,Arma Auto Local Auto suited 256..8192")]
    [InlineData("bases", "Spline,Arma Auto Local Auto suited 256..8192")]
    [InlineData("taper and likelihood", "Spline,Arma Auto Local Auto suited 256..8192")]
    [InlineData("spline", "Spline Auto Local Auto suited 256..8192")]
    [InlineData("se", "Se None Local Auto suited 256..8192")]
    [InlineData("no lines", "Spline,Arma None Local Auto suited 256..8192")]
    [InlineData("gaussian", "Spline,Arma Auto Local Gaussian suited 256..8192")]
    [InlineData("peaks", "Spline,Arma Auto Paper Auto suited 256..8192")]
    [InlineData("limits", "Spline,Arma Auto Local Auto fixed 256..8192")]
    [InlineData("length", "Spline,Arma Auto Local Auto suited 500..0")]
    [InlineData("paper", "Spline None Paper Gaussian fixed 3000..0")]
    [InlineData("paper, arma", "Arma None Local Gaussian fixed 256..8192")]
    [InlineData("paper, lines", "Spline Auto Local Gaussian fixed 256..8192")]
    [InlineData("paper, robust", "Spline None Paper Robust suited 256..8192")]
    [InlineData("paper, local", "Spline None Local Gaussian fixed 3000..0")]
    public void The_preset_fills_what_is_unset_and_storing_and_resolving_again_keeps_it(string given, string expected)
    {
        var resolved = SettingsRules.Resolve(s_cases[given]);
        var again = SettingsRules.Resolve(Json.Read<SweepSettings>(Json.Write(resolved)));

        var limits = (resolved.AutoMaxSegments, resolved.AutoMinSegment) switch
        {
            (true, true) => "suited",
            (false, false) => "fixed",
            _ => "mixed",
        };
        Assert.Equal(
            expected,
            $"{string.Join(',', resolved.Kernels)} {resolved.Lines} {resolved.PeakMethod} {resolved.Changes} {limits} {resolved.Iterations}..{resolved.MaxIterations}"
        );
        Assert.Equal(Json.Write(resolved), Json.Write(again));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Fewer_splines_still_take_two_spikes_for_outliers_and_not_for_changes()
    {
        var values = new RandomStream(3).Normals(600);
        (values[150], values[400]) = (40, -35);

        var result = Sweep.Run(new TimeSeries(values), new() { Bases = [20, 30] });

        Assert.Empty(result.Shown.ChangePoints);
        Assert.Equal([151, 401], result.Outliers.Select(outlier => outlier.Index));
    }

    [Fact]
    public void Settings_that_contradict_each_other_are_refused()
    {
        static string Refusal(SweepSettings settings) =>
            Assert.Throws<InvalidInputException>(() => SettingsRules.Resolve(settings)).Message;

        Assert.StartsWith(
            "SweepSettings.Lines = LineChoice.Auto needs",
            Refusal(new() { Kernels = [Kernel.Se], Lines = LineChoice.Auto })
        );
        Assert.StartsWith(
            "SweepSettings.PeakMethod = PeakMethod.Local cannot",
            Refusal(
                new()
                {
                    Peaks = new PeakRule { Delta = 3 },
                    PeakMethod = PeakMethod.Local,
                }
            )
        );
    }
}
