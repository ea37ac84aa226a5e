using System.Runtime.Serialization;
using SdeCluster.Protocol.Serialization;

namespace SdeCluster.Actors.Tests;

public class SerializationTests : ActorTest
{
    [Fact]
    public void A_batch_of_draws_goes_through_the_schema_serializer_and_comes_back_whole()
    {
        var batch = Batches(0)[0];
        var serializer = Assert.IsType<SchemaSerializer>(Sys.Serialization.FindSerializerFor(batch));

        Assert.Equal("DrawsMade.v1", serializer.Manifest(batch));
        Assert.Equal(batch, serializer.FromBinary(serializer.ToBinary(batch), "DrawsMade.v1"));
    }

    [Fact]
    public void Anything_else_is_refused()
    {
        Assert.Throws<SerializationException>(() => Sys.Serialization.Serialize(new Uri("file:///")));
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize([], 7301, "System.Uri"));
        Assert.Throws<SerializationException>(() =>
            Sys.Serialization.Deserialize("{}"u8.ToArray(), 1, "System.Object")
        );
        Assert.Throws<SerializationException>(() =>
            Sys.Serialization.Deserialize([], 2, SchemaSerializer.NameOf(typeof(Google.Protobuf.WellKnownTypes.Empty)))
        );
        Assert.IsType<RefusingSerializer>(
            Sys.Serialization.FindSerializerForType(Type.GetType("Akka.Remote.DaemonMsgCreate, Akka.Remote"))
        );
    }
}
