using SdeCluster.Formats.Overviews;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Formats.Tests.Overviews;

public class OverviewTests
{
    [Fact]
    public void Messages_that_differ_only_in_their_numbers_are_counted_together()
    {
        string[][] messages =
        [
            ["Samples 1 to 50 are all the same, so beware.", "Not converged: R-hat is 1.2."],
            [],
            ["Not converged: R-hat is 1.03."],
            [
                "Not converged: R-hat is 1.5.",
                "Samples 700 to 1,200 are all the same, so beware.",
                "A step of 0.25 was found.",
            ],
        ];

        var alike = LikeMessages.Among(messages);

        Assert.Equal(
            [
                "3 series (s0, s2 and s3), such as s0: Not converged: R-hat is 1.2.",
                "2 series (s0 and s3), such as s0: Samples 1 to 50 are all the same, so beware.",
                "s3: A step of 0.25 was found.",
            ],
            alike.Select(one => one.Describe(series => $"s{series}"))
        );
    }

    [Fact]
    public void A_profile_holds_the_variance_and_shows_a_line_in_its_bin()
    {
        var random = new RandomStream(1);
        double[] values = [.. Enumerable.Range(0, 800).Select(t => random.Normal() + (2 * double.SinPi(2 * 0.21 * t)))];
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Bases = [4],
            Lines = LineChoice.Auto,
            MaxSegments = 1,
            Iterations = 200,
            Chains = 1,
        };

        var profile = SpectrumProfile.Of(Sweep.Run(new(values, Rate: 10), settings));

        Assert.Equal(values.Average(x => x * x), 10 * profile.Linear.Average(Math.Exp), 0.15);
        Assert.Equal((int)(96 * 0.21 / 0.5), Array.IndexOf(profile.Linear, profile.Linear.Max()));
        var place = Math.Log(2.1 / profile.Lowest) / Math.Log(profile.Highest / profile.Lowest);
        Assert.Equal((int)(96 * place), Array.IndexOf(profile.Logarithmic, profile.Logarithmic.Max()));
    }
}
