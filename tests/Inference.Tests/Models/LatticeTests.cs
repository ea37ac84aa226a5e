using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Tests.Changes;

namespace SdeCluster.Inference.Tests.Models;

public class LatticeTests
{
    private const int Bases = 14;

    [Fact]
    public void Each_reflections_parabola_is_the_exact_sum_of_squares() => Cases.Check(20, random =>
        {
            var (order, mean) = (1 + random.Below(Bases), random.Normal());
            var likelihood = new ExactArmaLikelihood(new(80, Bases));
            likelihood.Bind(random.Normals(80));
            var filter = new ArmaFilter(Bases);
            double Squares(double[] reflections)
            {
                filter.SetReflections(new Orders(order, 0), reflections);
                var score = likelihood.Score(filter);
                return score.SumOfSquares + (score.MeanInformation * Math.Pow(mean - score.Mean, 2));
            }

            double[] held = [.. random.Normals(order).Select(x => Math.Tanh(0.4 * x))];
            var form = new LatticeForm(Bases);
            likelihood.ProductsAbout(mean, order, form.Entries, form.Stride);
            for (var lag = order; lag > 0; lag--)
            {
                var parabola = form.Raising(
                    DenseArma.FromReflections(held[..(lag - 1)]),
                    (held[lag - 1], Squares(held))
                );
                held[lag - 1] = random.Uniform() - 0.5;
                Assert.Equal(1, parabola.At(held[lag - 1]) / Squares(held), 1e-8);
                form.Hold(lag, held[lag - 1]);
            }
        });

    [Fact]
    public void The_lattice_alone_and_the_other_moves_alone_agree_on_a_season_of_doubtful_order()
    {
        var random = new RandomStream(4);
        double[] series =
        [
            .. NoisySeries.Ar([0.3, 0, 0, 0, 0, 0, 0, 0, 0, 0.5], 120, random.Normal).Select(x => x + 1),
        ];
        var model = new PriorDraws(Bases, LevelVariance: 1).Model(series, Likelihood.Exact);
        var lattice = new LatticeMoves(model.Prior);
        List<double[]> Sample(Action<ArmaNoise> advance)
        {
            var segment = (ArmaNoise)model.CreateSegment();
            do
            {
                segment.Disperse(new Extent(0, series.Length), random);
            } while (segment.Point.Filter.Ar.Order < 10);

            List<double[]> draws = [];
            while (draws.Count < 12_000)
            {
                advance(segment);
                var point = segment.Point;
                if (point.Filter.Ma.Order == 0)
                {
                    draws.Add([
                        point.Filter.Ar.Order,
                        point.LogVariance,
                        point.LogLikelihood,
                        point.LogVariance + point.Filter.LogShape(0.1),
                    ]);
                }
            }

            return draws;
        }

        var byLattice = Sample(segment => lattice.Update(segment, Bases, random, new()));
        var byOthers = Sample(segment =>
        {
            model.Moves.Redraw(segment, random);
            model.Moves.Step(segment, random);
            model.Moves.ChangeLength(segment, Bases, random);
            model.Moves.TurnReflection(segment, random);
        });

        Assert.InRange(byLattice.Average(draw => draw[0]), 9, 13);
        for (var quantity = 0; quantity < 4; quantity++)
        {
            double[] Trace(List<double[]> draws) => [.. draws.Select(draw => draw[quantity])];
            double SquaredError(double[] trace) =>
                MathNet.Numerics.Statistics.Statistics.Variance(trace) / Convergence.Of([trace]).EssBulk;

            var error = Math.Sqrt(SquaredError(Trace(byLattice)) + SquaredError(Trace(byOthers)));
            Assert.Equal(Trace(byOthers).Average(), Trace(byLattice).Average(), 4 * error);
        }
    }
}
