import socket

from mabsolve.search.parallel.messages import Channel, framed


def test_messages_arrive_whole_and_in_order_however_they_are_cut():
    messages = [list(range(300_000)), "short", None]
    one, other = socket.socketpair()
    with one, other:
        sender, receiver, heard = Channel(one), Channel(other), []
        sender.outgoing += b"".join(map(framed, messages)) + framed("cut off")[:-1]
        while sender.outgoing:
            sender.flush()
            heard += [message for message, _ in receiver.received()]
        assert heard == messages and receiver.is_open
        one.close()
        assert not list(receiver.received()) and not receiver.is_open


def test_what_is_queued_for_a_closed_end_is_dropped():
    one, other = socket.socketpair()
    other.close()
    with one:
        channel = Channel(one)
        channel.outgoing += framed("late")
        channel.flush()
        assert not channel.outgoing
