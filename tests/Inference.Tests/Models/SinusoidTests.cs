using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Lines;

namespace SdeCluster.Inference.Tests.Models;

[Trait("Category", "Kernel")]
public class SinusoidTests
{
    [Fact]
    public void A_wave_and_its_derivatives_match_their_formulas_at_any_length() => Cases.Check(30, random =>
        {
            var n = 1 + random.Below(random.Below(5) == 0 ? 40_000 : 200);
            var (line, first) = (
                new Sinusoid(0.5 * random.Uniform(), random.Normal(), random.Normal()),
                -0.5 * random.Below(n)
            );
            double[] before = random.Normals(n),
                after = [.. before],
                byFrequency = new double[n],
                byCosine = new double[n],
                bySine = new double[n];
            double[] cosines = [.. Enumerable.Range(0, n).Select(t => double.CosPi(2 * line.Frequency * (first + t)))];
            double[] sines = [.. Enumerable.Range(0, n).Select(t => double.SinPi(2 * line.Frequency * (first + t)))];

            line.AddTo(after, -2, first);
            line.Derivatives(first, byFrequency, byCosine, bySine);

            Cases.Close(
                before.Select((x, t) => x - (2 * ((line.Cosine * cosines[t]) + (line.Sine * sines[t])))),
                after,
                1e-9
            );
            Cases.Close([.. cosines, .. sines], [.. byCosine, .. bySine], 1e-10);
            Cases.Close(
                cosines.Select((cos, t) => 2 * Math.PI * (first + t) * ((line.Sine * cos) - (line.Cosine * sines[t]))),
                byFrequency,
                1e-9 * n
            );
        });

    [Fact]
    public void A_line_is_the_same_wave_about_any_middle()
    {
        var (line, from, to) = (new Sinusoid(0.123, 0.7, -1.1), new Extent(10, 61), new Extent(30, 200));

        var moved = line.Recentred(from, to);

        Cases.Close(TrueSegment.Waves([line], from.Length)[20..], TrueSegment.Waves([moved], to.Length)[..31], 1e-12);
    }
}
